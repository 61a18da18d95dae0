#include "trapfree/study/floor.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "study/floors/causes.hpp"
#include "study/floors/floor_methods.hpp"
#include "study/patterns/pattern_decoder.hpp"
#include "study/sets/set_job.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/decode/decoder_kind.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree {

std::vector<FloorShare> shares_of(const std::map<std::string, double>& parts, double total) {
  std::vector<FloorShare> shares;
  for (const auto& [name, part] : parts) {
    if (part > 0 && part >= 1e-3 * total) shares.push_back({name, part / total});
  }
  std::ranges::stable_sort(shares, std::greater(), &FloorShare::share);
  return shares;
}

FloorPoint without_estimate(FloorPoint point, std::string_view reason) {
  point.estimated = false;
  point.fer = 0;
  point.slope.reset();
  point.shares.clear();
  point.causes.clear();
  point.warnings = {std::string(reason)};
  return point;
}

Floor estimate_floor(cluster::Runner& runner, const Subject& subject, const FloorRequest& request) {
  request.decoder.validate();
  require_compatible(request.decoder, request.channel);
  Floor floor{request};
  const Code& code = subject.code;
  at_place("`sets`", [&] { require_known_sets(code.graph, {request.sets}); });
  const std::vector<Channel> channels = channels_for(code, request.channel, request.points);
  if (request.decoder.is_soft() && !channels.empty() && is_begun_around_census(runner, subject, request)) {
    estimate_by_sampling(runner, subject, channels, floor);
    return floor;
  }
  // On a longer code, or with sets to start from, the weights that matter are beyond counting or sampling evenly.
  const bool is_short =
      code.graph.variables() <= 1000 && code.punctured.empty() && request.sets.empty() && request.known_sets.empty();
  if (!request.decoder.is_soft() && !channels.empty() && (is_short || is_begun_by_weights(runner, subject, request)))
    estimate_by_weights(runner, subject, channels, floor);
  estimate_by_search(runner, subject, floor);
  name_causes(code, floor);
  return floor;
}

Json to_result(const Code& code, const Floor& floor) {
  const FloorRequest& request = floor.request;
  const bool soft = floor.weights.empty();
  const bool around_census = !floor.types.empty() && std::ranges::all_of(floor.points, [](const FloorPoint& point) {
    return point.causes.empty();
  });
  Json result = new_result("floor", code);
  result.update(
      {{"channel", channel_names()[static_cast<int>(request.channel)]},
       {"decoder", decoder_json(request.decoder)},
       {"seed", request.seed},
       {"complete", floor.complete},
       {"estimate", true},
       {"method", soft ? "importance sampling" : "failure rate by weight"},
       {"note", !soft           ? "An estimate: the weights that are not exact are sampled."
                : around_census ? "An estimate: failures that come from sets outside the census below are not counted."
                                : "An estimate, but for the points that were simulated. Splitting has looked for "
                                  "failures that the sets do not explain."},
       {"points", Json::array()},
       {soft ? "types" : "weights", Json::array()}});
  if (request.channel == ChannelKind::bsc) add_warnings(result, saturation_warnings(request.decoder, request.points));
  for (const auto& point : floor.points) {
    const bool bounded = point.estimated || (point.interval.high > 0 && point.interval.high < 1);
    Json entry{{"parameter", point.parameter},
               {"fer", point.estimated ? Json(point.fer) : Json()},
               {"fer_low", bounded ? Json(point.interval.low) : Json()},
               {"fer_high", bounded ? Json(point.interval.high) : Json()}};
    entry["method"] = std::array{"failure rate by weight", "importance sampling", "simulation",
                                 "splitting"}[static_cast<int>(point.method)];
    if (point.estimated && point.ber) entry["ber"] = *point.ber;
    if (point.check) entry["check"] = *point.check;
    if (!point.causes.empty()) entry.update({{"unexplained", point.unexplained}, {"causes", causes_json(code, point)}});
    if (point.method != FloorMethod::weights)
      entry.update({{"frames", point.frames},
                    {"effective_failures", point.frames > 0 ? Json(point.effective_failures) : Json()}});
    if (point.slope) entry["slope"] = *point.slope;
    entry.update({{"shares", Json::array()}, {"warnings", point.warnings}});
    for (const auto& [name, share] : point.shares) entry["shares"].push_back({{"name", name}, {"share", share}});
    result["points"].push_back(std::move(entry));
  }
  for (const auto& [name, count] : floor.types) result["types"].push_back({{"name", name}, {"count", count}});
  for (const auto& rate : floor.weights) {
    result["weights"].push_back(
        {{"weight", rate.weight}, {"patterns", rate.patterns}, {"failures", rate.failures}, {"exact", rate.exact}});
  }
  return result;
}

}  // namespace trapfree
