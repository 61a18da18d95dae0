// A hard decoder fails on a share f(w) of the patterns of weight w, whatever the noise. So FER = Σ f(w) P(weight w).
#include <algorithm>
#include <map>
#include <numeric>

#include "study/floors/floor_methods.hpp"
#include "study/patterns/pattern_decoder.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/study/guarantee.hpp"

namespace trapfree {
namespace {

WeightRate sample_weight(cluster::Runner& runner, const Code& code, const FloorRequest& request, int weight,
                         bool& complete) {
  const int per_task = std::clamp(4'000'000 / code.graph.variables(), 256, 8192);
  const std::string label = fmt::format("samples of weight {}", weight);
  cluster::Job job{fmt::format("{} {}, {}, seed {}", code.fingerprint(), label, request.decoder.text(), request.seed),
                   label, (request.max_frames + per_task - 1) / per_task};
  job.make_worker = [&](const std::atomic<bool>& cancelled) {
    return [&, decoder = PatternDecoder(code, request.decoder, {0.25}, cancelled),
            namer = EndingNamer(code.graph)](std::uint64_t task) mutable {
      Random random(request.seed, weight, task);
      Variables deck = sent_variables(code);
      Variables patterns;
      std::vector<int> ends;
      while (length(ends) < per_task) {
        for (int i = 0; i < weight; ++i) std::swap(deck[i], deck[i + random.below(deck.size() - i)]);
        patterns.insert(patterns.end(), deck.begin(), deck.begin() + weight);
        ends.push_back(length(patterns));
      }
      cluster::Tally tally{.counts = {{"patterns", per_task}}};
      decoder.decode(patterns, ends, [&](std::size_t /*pattern*/, int /*point*/, std::span<const int> trapped) {
        ++tally.counts["failures"];
        ++tally.counts["end " + namer.name(trapped)];
      });
      return tally;
    };
  };
  job.is_done = [&](const cluster::Tally& total) { return total.count("failures") >= request.max_errors; };
  const cluster::Outcome outcome = runner.run(job);
  complete = outcome.complete;
  return {weight, outcome.total.count("patterns"), outcome.total.count("failures"), false,
          outcome.total.counts_under("end ")};
}

FloorPoint point_from_weights(const std::vector<WeightRate>& weights, int n, const Channel& channel) {
  const double crossover = channel.crossover();
  FloorPoint point{.parameter = channel.parameter,
                   .interval = {0, chance_above_weight(n, length(weights), crossover)},
                   .method = FloorMethod::weights};
  std::map<std::string, double> parts;
  double mean_weight = 0;
  for (const auto& rate : weights) {
    const double chance = chance_of_weight(n, rate.weight, crossover);
    const double per_pattern = chance / static_cast<double>(rate.patterns);
    const double part = per_pattern * static_cast<double>(rate.failures);
    const Interval sampled = rate.exact ? Interval{} : confidence_interval(rate.failures, rate.patterns);
    point.fer += part;
    point.interval.low += rate.exact ? part : chance * sampled.low;
    point.interval.high += rate.exact ? part : chance * sampled.high;
    mean_weight += part * rate.weight;
    for (const auto& [name, count] : rate.endings) parts[name] += per_pattern * static_cast<double>(count);
  }
  point.interval.high = std::min(point.interval.high, 1.0);
  point.shares = shares_of(parts, point.fer);
  if (point.fer > 0) point.slope = (mean_weight / point.fer - n * crossover) / (1 - crossover);
  if (point.interval.high > 2 * point.fer)
    point.warnings.emplace_back(
        "few failures were seen at the weights that matter; raise `max_frames` or `max_patterns`");
  return point;
}

}  // namespace

bool is_begun_by_weights(cluster::Runner& runner, const Subject& subject, const FloorRequest& request) {
  const std::string first = fmt::format("patterns of weight 1, {}, at 0.25, 0 witnesses", request.decoder.text());
  return runner.has_stored(subject.job(first, "", UINT64_MAX)) ||
         runner.has_stored(Subject(subject.code, false).job(first, "", UINT64_MAX));
}

void estimate_by_weights(cluster::Runner& runner, const Subject& subject, const std::vector<Channel>& channels,
                         Floor& floor) {
  const FloorRequest& request = floor.request;
  const int n = subject.code.transmitted();
  const auto is_settled = [&](const Channel& channel) {
    const double unseen = chance_above_weight(n, length(floor.weights), channel.crossover());
    return unseen <= 1e-3 * point_from_weights(floor.weights, n, channel).fer;
  };
  pattern_points(subject.code, request.decoder, {});
  const int order = request.decoder.depends_on_edge_order() ? 1 : subject.symmetry.order();
  for (int weight = 1; weight <= n && floor.complete && !std::ranges::all_of(channels, is_settled); ++weight) {
    const std::uint64_t patterns = binomial(n, weight);
    WeightRate rate{};
    if (patterns <= INT64_MAX && patterns / order <= request.max_patterns) {
      const WeightOutcome all =
          decode_all_patterns(runner, subject, {.decoder = request.decoder, .weight = weight, .witnesses = 0});
      floor.complete = all.complete;
      rate = {weight, all.patterns, all.failures, true, all.endings};
    } else {
      rate = sample_weight(runner, subject.code, request, weight, floor.complete);
    }
    if (floor.complete) floor.weights.push_back(std::move(rate));
  }
  for (const Channel& channel : channels) {
    FloorPoint point = point_from_weights(floor.weights, n, channel);
    const bool noiseless = model_of(channel.kind).gives != Reception::llrs && channel.parameter == 0;
    if (!floor.complete && !is_settled(channel)) {
      point = without_estimate(point, time_limit_reason);
    } else if (!noiseless && point.interval.high < 1e-290) {
      point.interval = {0, 1};
      point = without_estimate(point, underflow_reason);
    }
    floor.points.push_back(std::move(point));
  }
}

}  // namespace trapfree
