// The words of the frames in the lanes, one bit a lane, and the account of how each frame ends.
#if defined(TRAPFREE_LANE_WORDS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TRAPFREE_LANE_WORDS_INL
#undef TRAPFREE_LANE_WORDS_INL
#else
#define TRAPFREE_LANE_WORDS_INL
#endif

#include "decode/kernel_support.hpp"
#include "decode/lane_math-inl.hpp"
#include "decode/rules.hpp"
#include "trapfree/base/bits.hpp"

HWY_BEFORE_NAMESPACE();
namespace trapfree::HWY_NAMESPACE {

/// What every decoder with a frame in each lane of `T` keeps. Decoders work relative to the received word, so that the
/// codeword cannot matter: they decide which bits to turn, and a check wants the parity that `syndrome` gives it.
template <class T>
struct LaneWords {
  using Flags = LaneFlags<T>;
  static constexpr int lanes = hn::MaxLanes(hn::ScalableTag<T>());

  explicit LaneWords(const TannerGraph& tanner)
      : graph(tanner), errors(tanner.variables()), syndrome(tanner.checks()), wrong(tanner.variables()) {}

  /// Makes lanes ready for `load`.
  void clear(LaneBits free) {
    const auto kept = static_cast<Flags>(~free);
    for (Flags& flags : errors) flags &= kept;
    for (Flags& flags : syndrome) flags &= kept;
  }

  void load(const Frame& frame, int lane) {
    const auto bit = static_cast<Flags>(Flags{1} << lane);
    for (const int v : frame.sent) errors[v] ^= bit;
    for (const int v : frame.ones) {
      errors[v] ^= bit;
      for (const int check : graph.checks_of(v)) syndrome[check] ^= bit;
    }
  }

  /// The `erring` lanes that have an unsatisfied check. Such a check lies beside a wrong variable, and nearly always
  /// beside the first.
  [[nodiscard]] LaneBits unsatisfied_among(LaneBits erring) const {
    auto unseen = static_cast<Flags>(erring);
    for (const Flags *flags = wrong.data(), *end = flags + wrong.size(); unseen != 0 && flags < end; ++flags) {
      if ((*flags & unseen) == 0) continue;
      for (const int check : graph.checks_of(static_cast<int>(flags - wrong.data()))) {
        Flags parity = 0;
        for (const int v : graph.variables_of(check)) parity ^= wrong[v];
        unseen &= static_cast<Flags>(~parity);
        if ((*flags & unseen) == 0) break;
      }
    }
    return erring & ~LaneBits{unseen};
  }

  const TannerGraph& graph;
  std::vector<Flags> errors;    ///< for each variable, the lanes that received it wrongly
  std::vector<Flags> syndrome;  ///< of the received word
  std::vector<Flags> wrong;     ///< the decisions of the last iteration; any value in a lane without a frame
};

/// Counts the iterations of the frame in each lane, and ends it when its checks hold or its iterations are spent.
template <class T>
class LaneLedger {
 public:
  static constexpr int lanes = LaneWords<T>::lanes;
  static constexpr LaneBits all_lanes = ~LaneBits{0} >> (64 - lanes);

  LaneLedger(const TannerGraph& graph, const DecoderSettings& settings)
      : most_iterations_(settings.iterations),
        closing_iterations_(closing_iterations(settings)),
        odd_(graph.checks()) {}

  void reset() { iterations_ = active_ = 0; }
  [[nodiscard]] LaneBits active() const { return active_; }
  [[nodiscard]] LaneBits free() const { return all_lanes & ~active_; }
  [[nodiscard]] std::uint64_t iterations() const { return iterations_; }

  void admit(int lane, std::uint64_t id) {
    slots_[lane].id = id;
    slots_[lane].iterations_left = most_iterations_;
    slots_[lane].unsatisfied = INT_MAX;
    active_ |= LaneBits{1} << lane;
  }

  /// To be called after an iteration of the `iterated` lanes, of which the `erring` ones have a wrong bit.
  template <class OnFailure>
  void settle(const LaneWords<T>& words, LaneBits iterated, LaneBits erring, OnFailure&& on_failure) {
    iterations_ += std::popcount(iterated);
    erring &= iterated;
    const LaneBits unsatisfied = words.unsatisfied_among(erring);
    active_ &= ~iterated | unsatisfied;
    LaneBits closing = erring & ~unsatisfied;
    for_each_bit(unsatisfied, [&](int lane) {
      closing |= static_cast<LaneBits>(--slots_[lane].iterations_left < closing_iterations_) << lane;
    });
    for_each_bit(closing, [&](int lane) {
      Slot& slot = slots_[lane];
      const bool undetected = !has_bit(unsatisfied, lane);
      list_lane(words.wrong.data(), 1, words.wrong.size(), lane, wrong_);
      keep_if_closest(words.graph, slot);
      if (!undetected && slot.iterations_left > 0) return;
      active_ &= ~(LaneBits{1} << lane);
      on_failure(Failure{.id = slot.id, .wrong = wrong_, .trapped = slot.trapped, .undetected = undetected});
    });
  }

 private:
  struct Slot {
    std::uint64_t id = 0;
    int iterations_left = 0;
    /// The wrong variables that have left the fewest checks unsatisfied in the closing iterations.
    Variables trapped;
    int unsatisfied = INT_MAX;
  };

  void keep_if_closest(const TannerGraph& graph, Slot& slot) {
    int* HWY_RESTRICT odd = odd_.data();
    for (const int v : wrong_) {
      for (const int check : graph.checks_of(v)) odd[check] ^= 1;
    }
    int unsatisfied = 0;
    for (int& parity : odd_) unsatisfied += std::exchange(parity, 0);
    if (unsatisfied > slot.unsatisfied) return;
    slot.trapped = wrong_;
    slot.unsatisfied = unsatisfied;
  }

  int most_iterations_;
  int closing_iterations_;
  std::vector<int> odd_;  ///< all 0 between calls
  Variables wrong_;
  std::array<Slot, lanes> slots_;
  LaneBits active_ = 0;
  std::uint64_t iterations_ = 0;
};

}  // namespace trapfree::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
