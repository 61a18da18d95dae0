#include "study/floors/probe.hpp"

#include <algorithm>
#include <numeric>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/decode/frame_source.hpp"

namespace trapfree {
namespace {

std::string stage_label(const Noise& noise, const std::string& stage) {
  return fmt::format("{} {}, {}", model_of(noise.channel().kind).name, noise.channel().parameter, stage);
}

}  // namespace

cluster::Job Probe::job(const std::string& stage, std::uint64_t tasks, const std::string& inputs) const {
  const std::string label = stage_label(noise, stage);
  cluster::Job made = subject.job(fmt::format("floor {}, {}, seed {}", label, decoder.text(), seed), label, tasks);
  made.inputs += " " + inputs;
  made.platform = current_vector_target();
  return made;
}

Random Probe::random(const std::string& stage, std::uint64_t task) const {
  return Random(seed, fingerprint(stage_label(noise, stage)), task);
}

ScoreDecoder::ScoreDecoder(const Code& code, const DecoderSettings& settings, const std::atomic<bool>& cancelled)
    : code_(code), settings_(settings), cancelled_(cancelled), decoder_(make_decoder(code, settings)) {}

std::span<float> ScoreDecoder::scores(int frame) {
  while (length(scores_) <= frame) scores_.emplace_back(code_.graph.variables());
  return scores_[frame];
}

std::vector<ScoreDecoder::Failed> ScoreDecoder::decode_with(Decoder& decoder, const Noise& noise,
                                                            const std::vector<int>& frames) {
  std::vector<Failed> failed;
  auto next = frames.begin();
  const auto fill = [&](Frame& frame) {
    if (next == frames.end()) return false;
    frame.id = *next++;
    noise.to_frame(scores_[frame.id], frame);
    return true;
  };
  const auto hear = [&](const Failure& failure) {
    failed.push_back(
        {static_cast<int>(failure.id), length(failure.wrong), {failure.trapped.begin(), failure.trapped.end()}});
  };
  decode_frames(decoder, fill, hear, &cancelled_);
  std::ranges::sort(failed, {}, &Failed::frame);
  return failed;
}

std::vector<ScoreDecoder::Failed> ScoreDecoder::decode(const Noise& noise, int count) {
  std::vector<int> frames(count);
  std::iota(frames.begin(), frames.end(), 0);
  return decode_with(*decoder_, noise, frames);
}

std::vector<Variables> ScoreDecoder::early_sets(const Noise& noise, const std::vector<int>& frames) {
  std::vector<Variables> sets;
  DecoderSettings early = settings_;
  early.iterations = settings_.schedule == Schedule::layered ? 2 : 3;
  for (std::size_t i = 0; i < 3 && early.iterations < settings_.iterations && !frames.empty();
       ++i, early.iterations *= 2) {
    if (hasty_.size() == i) hasty_.push_back(make_decoder(code_, early));
    for (Failed& failed : decode_with(*hasty_[i], noise, frames)) {
      // The rest of the noise leaves stray errors at first, which share no check with any other.
      std::vector<int> checks;
      for (const int v : failed.trapped)
        checks.insert(checks.end(), code_.graph.checks_of(v).begin(), code_.graph.checks_of(v).end());
      std::ranges::sort(checks);
      const auto is_shared = [&](int check) { return std::ranges::equal_range(checks, check).size() > 1; };
      std::erase_if(failed.trapped, [&](int v) { return std::ranges::none_of(code_.graph.checks_of(v), is_shared); });
      sets.push_back(std::move(failed.trapped));
    }
  }
  return sets;
}

void keep_heaviest(std::vector<cluster::Tally::Row>& rows, std::size_t most) {
  std::ranges::stable_sort(rows, std::greater(), [](const auto& row) { return unpacked(row[0]); });
  rows.resize(std::min(rows.size(), most));
}

}  // namespace trapfree
