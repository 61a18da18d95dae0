// The inner loop of Mixture::weigh, on 16 frames at once. A row is the 16 scores of a variable, or their sums on a
// check.
#pragma once

#include <array>
#include <span>

#include "trapfree/code/tanner_graph.hpp"

namespace trapfree {

/// For each frame, a sum of exponentials that may lie beyond the range of a float.
struct MixtureDensity {
  MixtureDensity() { greatest.fill(-1e30F); }

  std::array<float, 16> greatest{};      ///< of the exponents
  std::array<float, 16> relative_sum{};  ///< the sum over e^greatest
  /// Where the greatest came from.
  std::array<int, 16> component{};
  std::array<int, 16> set{};
};

/// Fills the rows of the checks, which follow those of the variables.
void sum_checks(const TannerGraph& graph, float* rows);
/// Adds exp(constant + Σ factor · row) for each of `sets` lists of rows, which lie one after another at `lists`.
void add_densities(const float* rows, const int* lists, int sets, std::span<const float> factors, float constant,
                   int component, MixtureDensity& density);

}  // namespace trapfree
