#pragma once

#include <complex>
#include <vector>

#include "trapfree/code/tanner_graph.hpp"

namespace trapfree::report {

using Spot = std::complex<double>;

/// Places the variables of a small graph and then its checks, with as few crossings as a seeded annealing finds.
/// Neighbouring variables lie about 1 apart.
std::vector<Spot> lay_out(const TannerGraph& graph);

}  // namespace trapfree::report
