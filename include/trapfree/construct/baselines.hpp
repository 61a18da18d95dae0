#pragma once

#include <cstdint>
#include <optional>

#include "trapfree/code/block_matrix.hpp"
#include "trapfree/trapping/constraints.hpp"

/// The rivals that the paper compares its codes with. Each makes a bounded number of tries, and returns nothing if
/// none satisfies the constraints. With any constraint at all, the girth is at least 6.
namespace trapfree {

struct GraphSize {
  int variables;
  int checks;
  int column_weight = 3;
};

/// Progressive edge growth (Hu, Eleftheriou and Arnold): each edge goes to a check of least degree among the
/// farthest. A variable that breaks a constraint is drawn again, with more freedom each time.
/// Throws InputError for a size beyond the limits, or a type that construction cannot avoid.
std::optional<TannerGraph> peg_code(const GraphSize& size, const Constraints& constraints, std::uint64_t seed);

/// The same with a weight for each variable; the lightest are placed first. Beyond 5000 variables an edge goes to the
/// farthest of a few dozen checks of least degree, which takes √m steps in place of m.
/// Throws InputError also if the weights are mixed and the constraints ask for more than a girth.
std::optional<TannerGraph> irregular_peg_code(std::vector<int> weights, int checks, const Constraints& constraints,
                                              std::uint64_t seed);

/// A random graph whose row weights differ by at most one.
std::optional<TannerGraph> random_regular_code(const GraphSize& size, const Constraints& constraints,
                                               std::uint64_t seed);

/// The most columns of the array code that were found to satisfy the constraints, up to `columns` if that is not 0.
BlockMatrix shortened_array_code(const Group& group, int rows, int columns, const Constraints& constraints,
                                 std::uint64_t seed);

/// Array masking (Lan and others): entries α^i − α^j over GF(q)*, of which each column keeps `column_weight`.
/// `blocks` counts block columns and block rows.
std::optional<BlockMatrix> masked_code(const Group& group, const GraphSize& blocks, const Constraints& constraints,
                                       std::uint64_t seed);

}  // namespace trapfree
