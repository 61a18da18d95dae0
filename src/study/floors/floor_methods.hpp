#pragma once

#include "trapfree/study/floor.hpp"

namespace trapfree {

/// Whether the checkpoint holds the first job of that method, which release 1.0 used at any length.
bool is_begun_by_weights(cluster::Runner& runner, const Subject& subject, const FloorRequest& request);
void estimate_by_weights(cluster::Runner& runner, const Subject& subject, const std::vector<Channel>& channels,
                         Floor& floor);
/// Finds the sets by itself, or simulates where that is cheaper. `floor.points` may hold estimates already, of which it
/// replaces the loose ones.
void estimate_by_search(cluster::Runner& runner, const Subject& subject, Floor& floor);

/// The method of release 1.0, around a census alone. It only finishes the checkpoints that were begun with it.
bool is_begun_around_census(cluster::Runner& runner, const Subject& subject, const FloorRequest& request);
void estimate_by_sampling(cluster::Runner& runner, const Subject& subject, const std::vector<Channel>& channels,
                          Floor& floor);

/// The parts of `total` that are at least a thousandth of it, largest first.
std::vector<FloorShare> shares_of(const std::map<std::string, double>& parts, double total);

/// `point` with its estimate withdrawn, and the reason as its warning.
FloorPoint without_estimate(FloorPoint point, std::string_view reason);
inline constexpr std::string_view underflow_reason =
    "the error rate underflows the range in which it can be computed, so there is no estimate; use a noisier point";
inline constexpr std::string_view time_limit_reason = "the time limit came before there was an estimate here";

}  // namespace trapfree
