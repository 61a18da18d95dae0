#include "trapfree/study/design.hpp"

#include <nlohmann/json.hpp>

#include "study/sets/set_job.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/decode/decoder_kind.hpp"

namespace trapfree {

void require_valid(const DesignRequest& request) {
  if (!request.smallest) require_feasible(request.wanted);
  request.simulation.decoder.validate();
  require_compatible(request.simulation.decoder, request.simulation.channel);
  for (const double point : request.simulation.points) Channel{request.simulation.channel, point}.validate();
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
  Design made{construct_best(runner, request)};
  Code& code = made.construction.code;
  const int k = dimension(code.graph);
  code.name = fmt::format("({},{}) code", code.graph.variables(), k);
  made.census = take_census(runner, Subject(code), request.census);
  if (simulation.points.empty())
    simulation.points = default_points(simulation.channel, 1.0 * k / code.graph.variables());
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
  return result;
}

}  // namespace trapfree
