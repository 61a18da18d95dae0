// The time for one edge and iteration of one frame, with noise generation, by decoder and length.
#include <benchmark/benchmark.h>

#include "trapfree/code/named_codes.hpp"
#include "trapfree/construct/baselines.hpp"
#include "trapfree/decode/channel.hpp"
#include "trapfree/decode/frame_source.hpp"

namespace {

using namespace trapfree;

/// The Tanner code, or a random (3,6) code.
Code code_of_length(int n) {
  if (n == 155) return named_code("tanner155").value();
  return Code(random_regular_code({n, n / 2}, {.girth = 6}, 1).value());
}

void decode(benchmark::State& state, const DecoderSettings& settings, decltype(make_decoder)* make) {
  const Code code = code_of_length(static_cast<int>(state.range(0)));
  const auto decoder = make(code, settings);
  Transmitter source(
      code, {ChannelKind::bsc, settings.is_soft() || settings.algorithm == Algorithm::faid ? 0.06 : 0.03}, Random(1));
  const int frames =
      (make == make_decoder ? 2 : 0) * (settings.is_soft() ? 64 : 512) + 1 + 2'000'000 / code.graph.edges();
  double edges = 0;
  while (state.KeepRunning()) {
    int left = frames;
    const auto fill = [&](Frame& frame) {
      source.send(frame);
      return left-- > 0;
    };
    edges += static_cast<double>(decode_frames(*decoder, fill, [](const Failure&) {})) * code.graph.edges();
  }
  state.counters["per_edge"] = benchmark::Counter(edges, benchmark::Counter::kIsRate | benchmark::Counter::kInvert);
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const std::vector<std::pair<const char*, DecoderSettings>> decoders{
      {"spa", {}},
      {"spa-layered", {.schedule = Schedule::layered}},
      {"min-sum", {.algorithm = Algorithm::min_sum, .scale = 0.75}},
      {"min-sum-5-bits", {.algorithm = Algorithm::min_sum, .scale = 0.75, .bits = 5}},
      {"faid", {.algorithm = Algorithm::faid}},
      {"gdbf", {.algorithm = Algorithm::gdbf}},
      {"gallager-a", {Algorithm::gallager_a, 50}}};
  for (const auto& [name, settings] : decoders) {
    benchmark::RegisterBenchmark(name, decode, settings, make_decoder)->Arg(155)->Arg(1008)->Arg(8000)->Arg(64'800);
  }
  benchmark::RegisterBenchmark("spa-plain", decode, DecoderSettings(), make_plain_decoder)->Arg(155);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
