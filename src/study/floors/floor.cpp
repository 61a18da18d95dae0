#include "trapfree/study/floor.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "study/floors/floor_methods.hpp"
#include "study/patterns/pattern_decoder.hpp"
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
  point.warnings = {std::string(reason)};
  return point;
}

Floor estimate_floor(cluster::Runner& runner, const Subject& subject, const FloorRequest& request) {
  request.decoder.validate();
  require_compatible(request.decoder, request.channel);
  Floor floor{request};
  const auto estimate = request.decoder.is_soft() ? estimate_by_sampling : estimate_by_weights;
  estimate(runner, subject, channels_for(subject.code, request.channel, request.points), floor);
  return floor;
}

Json to_result(const Code& code, const Floor& floor) {
  const FloorRequest& request = floor.request;
  const bool soft = request.decoder.is_soft();
  Json result = new_result("floor", code);
  result.update({{"channel", channel_names()[static_cast<int>(request.channel)]},
                 {"decoder", decoder_json(request.decoder)},
                 {"seed", request.seed},
                 {"complete", floor.complete},
                 {"estimate", true},
                 {"method", soft ? "importance sampling" : "failure rate by weight"},
                 {"note", soft ? "An estimate: failures that come from sets outside the census below are not counted."
                               : "An estimate: the weights that are not exact are sampled."},
                 {"points", Json::array()},
                 {soft ? "types" : "weights", Json::array()}});
  if (request.channel == ChannelKind::bsc) add_warnings(result, saturation_warnings(request.decoder, request.points));
  for (const auto& point : floor.points) {
    const bool bounded = point.estimated || (point.interval.high > 0 && point.interval.high < 1);
    Json entry{{"parameter", point.parameter},
               {"fer", point.estimated ? Json(point.fer) : Json()},
               {"fer_low", bounded ? Json(point.interval.low) : Json()},
               {"fer_high", bounded ? Json(point.interval.high) : Json()}};
    if (soft)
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
