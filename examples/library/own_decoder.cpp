// A decoder and a channel of your own, on threads or under mpirun, with a checkpoint.
#include <cmath>
#include <iostream>
#include <trapfree/code/named_codes.hpp>
#include <trapfree/decode/decoder_kind.hpp>
#include <trapfree/decode/plain_decoder.hpp>
#include <trapfree/study/guarantee.hpp>
#include <trapfree/study/simulation.hpp>

using namespace trapfree;

/// Each iteration flips the one bit that gains most: its unsatisfied checks, less the others and its reliability.
class GreedyFlip final : public PlainDecoder {
 public:
  using PlainDecoder::PlainDecoder;

 private:
  void start(const Frame& frame) override { llrs_ = channel_llrs(frame); }
  void iterate(Bits& decided) override {
    std::pair<double, int> best{-HUGE_VAL, 0};
    for (int v = 0; v < code().graph.variables(); ++v) {
      double gain = 0.1 * (decided[v] == 0 ? -llrs_[v] : llrs_[v]);
      for (const int check : code().graph.checks_of(v)) gain += 2 * parity(check, decided) - 1;
      best = std::max(best, {gain, v});
    }
    decided[best.second] ^= 1;
  }
  std::vector<double> llrs_;
};

int main() try {
  const auto make = [](const Code& code, const DecoderSettings& how) {
    return std::make_unique<GreedyFlip>(code, how);
  };
  const DecoderSettings decoder = register_decoder({.name = "greedy-flip", .make = make, .iterations = 30});
  // AWGN behind a receiver that clips its LLRs.
  const auto clipped = [](const Channel& at, double noise) {
    return std::clamp(model_of(ChannelKind::awgn).llr_at(at, noise), -4.0, 4.0);
  };
  const ChannelKind channel = register_channel({.name = "clipped", .llr_at = clipped});

  cluster::World world = cluster::World::from_launcher();
  cluster::Runner runner(world, {.checkpoint = "own.checkpoint", .command = "own decoder"});
  const Code code = named_code("tanner155").value();
  const Simulation curve = simulate(runner, code, {.channel = channel, .points = {5}, .decoder = decoder});
  const Guarantee pairs = find_guarantee(runner, Subject(code), {.decoder = decoder, .points = {0.01}, .weight = 2});
  runner.save_checkpoint();
  if (world.is_master())
    std::cout << "FER " << curve.points[0].fer() << ", " << pairs.weights[0].failures << " pairs fail\n";
  world.finish();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
