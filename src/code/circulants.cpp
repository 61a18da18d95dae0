// Finds the quasi-cyclic structure of a plain matrix.
#include <algorithm>
#include <numeric>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/code/block_matrix.hpp"

namespace trapfree {
namespace {

/// Whether moving every variable and check one place on within its block keeps the graph.
bool is_circulant(const TannerGraph& graph, int size) {
  const auto next = [size](int node) { return node % size == size - 1 ? node + 1 - size : node + 1; };
  for (int v = 0; v < graph.variables(); ++v) {
    for (const int check : graph.checks_of(v)) {
      if (!std::ranges::binary_search(graph.checks_of(next(v)), next(check))) return false;
    }
  }
  return true;
}

}  // namespace

bool fills_blocks(const Variables& variables, int size) {
  for (int i = 0; i < length(variables); ++i) {
    if (variables[i] != variables[i - i % size] / size * size + i % size) return false;
  }
  return length(variables) % size == 0;
}

std::optional<BlockMatrix> find_circulants(const TannerGraph& graph, const Variables& whole) {
  const int common = std::gcd(graph.variables(), graph.checks());
  for (int size = std::min<int>(common, limits::group_order); size > 1; --size) {
    const int rows = graph.checks() / size;
    const int columns = graph.variables() / size;
    if (1LL * rows * columns > limits::edges) break;
    if (common % size != 0 || !fills_blocks(whole, size) || !is_circulant(graph, size)) continue;
    BlockMatrix w{Group::product({size}), std::vector(columns, Column(rows, zero_block))};
    for (int j = 0; j < columns; ++j) {
      for (const int check : graph.checks_of(j * size)) w.add_term({check / size, j, check % size});
    }
    return w;
  }
  return std::nullopt;
}

}  // namespace trapfree
