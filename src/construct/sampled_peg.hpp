#pragma once

#include <optional>
#include <vector>

#include "trapfree/base/random.hpp"
#include "trapfree/code/tanner_graph.hpp"

namespace trapfree {

/// Progressive edge growth that looks at a sample of the checks for each edge. Nothing if some edge finds no check that
/// keeps the girth.
std::optional<TannerGraph> sampled_peg(const std::vector<int>& weights, int checks, int girth, Random& random);

}  // namespace trapfree
