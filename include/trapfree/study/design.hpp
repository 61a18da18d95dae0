#pragma once

#include <optional>

#include "trapfree/study/census.hpp"
#include "trapfree/study/construction.hpp"
#include "trapfree/study/simulation.hpp"

namespace trapfree {

struct DesignRequest {
  Request wanted;
  ConstructionSettings settings;
  std::optional<GroupFamily> smallest;
  /// The best code from these seeds is kept; if empty, the seed of `settings` alone.
  std::vector<std::uint64_t> seeds;
  double search_seconds = cluster::no_time_limit;  ///< for each seed
  CensusRequest census;
  /// With no points, a few are chosen for the rate; with `max_frames` 0, as many as take a few seconds.
  SimulationRequest simulation;
};

struct Design {
  Construction construction;
  Census census;
  Simulation simulation;
};

/// Throws InputError for all that can be refused before the search.
void require_valid(const DesignRequest& request);

/// The first step of `design` alone.
Construction construct_best(cluster::Runner& runner, const DesignRequest& request);

/// Constructs and verifies a code, takes its census and simulates it.
/// Throws as `require_valid` does.
Design design(cluster::Runner& runner, const DesignRequest& request);

/// The result of the construction, with those of the census and the simulation under `results`.
Json to_result(const Design& design);

}  // namespace trapfree
