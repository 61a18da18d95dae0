#pragma once

#include "trapfree/study/floor.hpp"

namespace trapfree {

void estimate_by_weights(cluster::Runner& runner, const Subject& subject, const std::vector<Channel>& channels,
                         Floor& floor);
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
