// What the jobs of one point of `floor` share.
#pragma once

#include <bit>
#include <memory>

#include "study/floors/noise.hpp"
#include "trapfree/cluster/runner.hpp"
#include "trapfree/study/subject.hpp"

namespace trapfree {

/// One decoder on one code at one noise level.
struct Probe {
  cluster::Runner& runner;
  const Subject& subject;
  const DecoderSettings& decoder;
  const Noise& noise;
  std::uint64_t seed;

  /// A job without its work. `inputs` is a digest of the lists that it works on.
  [[nodiscard]] cluster::Job job(const std::string& stage, std::uint64_t tasks, const std::string& inputs) const;
  [[nodiscard]] Random random(const std::string& stage, std::uint64_t task) const;
};

/// Decodes frames that are given by their scores, a batch at a time. Each thread needs its own.
class ScoreDecoder {
 public:
  struct Failed {
    int frame;
    int wrong_bits;
    Variables trapped;
  };

  ScoreDecoder(const Code& code, const DecoderSettings& settings, const std::atomic<bool>& cancelled);

  /// Room for the scores of a frame of the next batch.
  std::span<float> scores(int frame);
  /// Decodes frames 0 … count − 1, and gives those that fail in order.
  std::vector<Failed> decode(const Noise& noise, int count);
  /// The sets that these frames pass through early on. A decoder that ends in hundreds of errors has often set out from
  /// a small set, and these say where to push.
  std::vector<Variables> early_sets(const Noise& noise, const std::vector<int>& frames);

 private:
  std::vector<Failed> decode_with(Decoder& decoder, const Noise& noise, const std::vector<int>& frames);

  const Code& code_;
  DecoderSettings settings_;
  const std::atomic<bool>& cancelled_;
  std::shared_ptr<Decoder> decoder_;
  std::vector<std::shared_ptr<Decoder>> hasty_;
  std::vector<std::vector<float>> scores_;
};

/// Tallies hold lists of whole numbers, so a real number travels in one as its bits.
inline int packed(double value) { return std::bit_cast<int>(static_cast<float>(value)); }
inline float unpacked(int bits) { return std::bit_cast<float>(bits); }

/// Keeps the `most` rows whose first entry, a packed real number, is greatest.
void keep_heaviest(std::vector<cluster::Tally::Row>& rows, std::size_t most);

}  // namespace trapfree
