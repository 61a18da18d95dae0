#include "trapfree/study/design.hpp"

#include <nlohmann/json.hpp>

#include "study/design/floor_design.hpp"
#include "study/design/shapes.hpp"
#include "study/sets/set_job.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/decode/decoder_kind.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree {
namespace {

void require_valid_goal(const DesignRequest& request) {
  const ChannelModel& model = model_of(request.simulation.channel);
  const double point = request.goal->point.value_or(model.lowest);
  if (!(point >= model.lowest && point <= model.highest))
    refuse("`at`: on {}, {} is not from {} to {}", model.title, point, model.lowest, model.highest);
  if (request.base && request.base->rows() >= length(request.base->edges))
    refuse("`base`: it has no more columns than rows, so its code carries no data");
  if (!request.base && request.wanted.constraints.girth > 12)
    refuse("`girth`: the bases that `length` chooses from allow at most 12");
  shapes_for(request);
}

}  // namespace

void require_valid(const DesignRequest& request) {
  if (!request.smallest && !request.base && !request.goal) require_feasible(request.wanted);
  request.simulation.decoder.validate();
  require_compatible(request.simulation.decoder, request.simulation.channel);
  for (const double point : request.simulation.points) Channel{request.simulation.channel, point}.validate();
  if (request.goal) require_valid_goal(request);
  if (request.base || request.goal) return;
  for (const auto& sets : request.census.sets.selectors)
    at_place("`census`", [&] { sets.require_known(request.wanted.rows); });
}

Construction construct_best(cluster::Runner& runner, const DesignRequest& request) {
  const auto merit = [](const Construction& made) {
    const int order = made.code.w ? made.code.w->group.order() : 1;
    return std::tuple(made.code.graph.variables() / order, -order, -made.disfavoured.value_or(0));
  };
  const auto with_seed = [&](std::uint64_t seed) {
    ConstructionSettings settings = request.settings;
    settings.seed = seed;
    runner.set_time_limit(request.search_seconds);
    if (request.base)
      return lift_protograph(runner, *request.base, request.wanted.group, request.wanted.constraints, settings);
    return request.smallest ? construct_smallest(runner, request.wanted, *request.smallest, settings)
                            : construct(runner, request.wanted, settings);
  };
  Construction best = with_seed(request.seeds.empty() ? request.settings.seed : request.seeds[0]);
  for (std::size_t i = 1; i < request.seeds.size(); ++i) {
    if (Construction made = with_seed(request.seeds[i]); merit(made) > merit(best)) best = std::move(made);
  }
  return best;
}

Design design(cluster::Runner& runner, const DesignRequest& request) {
  require_valid(request);
  SimulationRequest simulation = request.simulation;
  Design made = request.goal ? design_for_floor(runner, request) : Design{construct_best(runner, request)};
  Code& code = made.construction.code;
  const int k = dimension(code.graph);
  code.name = fmt::format("({},{}) code", code.transmitted(), k);
  if (made.comparison && simulation.points.empty()) simulation.points = {made.comparison->waterfall_point};
  made.census = take_census(runner, Subject(code), request.census);
  if (simulation.points.empty()) simulation.points = default_points(simulation.channel, 1.0 * k / code.transmitted());
  if (simulation.max_frames == 0) simulation.max_frames = 1000 * (1 + 4'000'000ULL / code.graph.edges());
  if (k == 0) simulation.points.clear();
  made.simulation = simulate(runner, code, simulation);
  return made;
}

Json to_result(const Design& design) {
  const Code& code = design.construction.code;
  Json result = to_result(design.construction);
  result["kind"] = "design";
  result["results"] = {to_result(code, design.census), to_result(code, design.simulation)};
  if (!design.comparison) return result;
  const FloorComparison& comparison = *design.comparison;
  add_warnings(result, comparison.warnings);
  const Json own = to_result(code, comparison.own);
  const auto figures_of = [](const Json& floor) {
    Json figures;
    for (const char* key : {"parameter", "fer", "fer_low", "fer_high", "warnings"})
      figures[key] = floor["points"][0][key];
    return figures;
  };
  result.update({{"channel", own["channel"]},
                 {"decoder", own["decoder"]},
                 {"floor", figures_of(own)},
                 {"rival", figures_of(to_result(comparison.rival, comparison.other))},
                 {"waterfall", {{"parameter", comparison.waterfall_point}, {"ratio", comparison.waterfall_ratio}}},
                 {"causes", own["points"][0].value("causes", Json::array())}});
  result["rival"]["name"] = comparison.rival.name;
  result["results"].push_back(to_result(code, comparison.own_curve));
  result["results"].push_back(to_result(comparison.rival, comparison.other_curve));
  return result;
}

}  // namespace trapfree
