#pragma once

#include <atomic>
#include <functional>
#include <utility>

#include "trapfree/decode/decoder.hpp"

namespace trapfree {

/// Decodes the frames that `fill(frame)` makes until it returns false, and passes each failure to `on_failure`.
/// Returns the iterations, summed over the frames. Once `cancelled` is set it returns soon, with frames left undone.
template <class Fill, class OnFailure>
std::uint64_t decode_frames(Decoder& decoder, Fill fill, OnFailure on_failure,
                            const std::atomic<bool>* cancelled = nullptr) {
  struct Stream final : FrameStream {
    Stream(Fill& fill_frame, OnFailure& hear) : fill(fill_frame), on_failure(hear) {}
    bool next(Frame& frame) override { return !is_cancelled() && fill(frame); }
    [[nodiscard]] bool is_cancelled() const override {
      return flag != nullptr && flag->load(std::memory_order_relaxed);
    }
    void failed(const Failure& failure) override { on_failure(failure); }
    Fill& fill;
    OnFailure& on_failure;
    const std::atomic<bool>* flag = nullptr;
  } stream(fill, on_failure);
  stream.flag = cancelled;
  return decoder.decode(stream);
}

/// The wrong variables that one frame ends with; empty if it is decoded.
inline Variables decode_one(Decoder& decoder, const Frame& frame) {
  Variables wrong;
  bool given = false;
  decode_frames(
      decoder,
      [&](Frame& slot) {
        if (!given) slot = frame;
        return !std::exchange(given, true);
      },
      [&](const Failure& failure) { wrong.assign(failure.wrong.begin(), failure.wrong.end()); });
  return wrong;
}

}  // namespace trapfree
