#pragma once

#include <vector>

#include "trapfree/trapping/shape.hpp"

namespace trapfree {

/// Orders for the vertices of `patterns` that together cost a SearchPlan least in a random graph like `graph`, which
/// has one column weight. Steps that one pattern needs are free for all others, so each is routed through those of the
/// rest as far as it pays. Any orders give the same sets. Empty if the search is too short to repay this.
std::vector<Variables> shared_routes(const std::vector<std::vector<Mask>>& patterns, const TannerGraph& graph,
                                     int roots);

}  // namespace trapfree
