#include "trapfree/construct/request.hpp"

#include <algorithm>

#include "construct/guard.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"

namespace trapfree {
namespace {

/// The checks in the tree that grows from one edge until a cycle may close: they are all different.
double checks_in_tree(int rows, int columns, int girth) {
  double checks = 0;
  double from_check = 1;
  double from_variable = rows - 1;
  for (int depth = 0; depth < girth / 2; ++depth) {
    double& level = depth % 2 == 0 ? from_check : from_variable;
    checks += level;
    level *= (rows - 1.0) * (columns - 1.0);
  }
  return checks;
}

bool fits(const Group& group, int rows, int columns, int girth) {
  if (checks_in_tree(rows, columns, girth) > 1.0 * rows * group.order()) return false;
  if (girth >= 6 && columns > group.order()) return false;
  if (!group.is_abelian()) return true;
  // At girth 10, the differences along the 4-cycles of three block rows are all different and not zero.
  if (girth >= 10 && rows >= 3 && 3 * columns * (columns - 1) + 1 > group.order()) return false;
  return girth <= 12 || columns < (rows >= 3 ? 2 : 3);
}

std::optional<std::string> obstacle_in_characteristic_two(const Request& request) {
  const Constraints& wanted = request.constraints;
  const std::string name = request.group.name();
  if (wanted.girth > 8) return fmt::format("over {} any two columns close an 8-cycle, so the girth is at most 8", name);
  // Two columns differ by one element in each row, and those span a cube whose corners form a codeword.
  const int cube = 1 << request.rows;
  if (wanted.min_distance > cube) {
    return fmt::format("over {} any two columns of {} rows hold a codeword of weight {}, so the distance is at most {}",
                       name, request.rows, cube, cube);
  }
  const auto forbids_cube = [](const SetSelector& sets) { return sets.selects(types_in_class({3, 8}, 8, 0)[0], 3); };
  if (request.rows == 3 && std::ranges::any_of(wanted.forbidden, forbids_cube)) {
    return fmt::format("over {} any two columns hold (8,0){{1}} sets", name);
  }
  return std::nullopt;
}

}  // namespace

int column_bound(const Group& group, int rows, int girth) {
  int columns = 1;
  while (fits(group, rows, columns + 1, std::max(girth, 6))) ++columns;
  return columns;
}

std::optional<std::string> impossibility(const Request& request) {
  const Group& group = request.group;
  const Constraints& wanted = request.constraints;
  if (group.is_abelian() && std::ranges::max(group.moduli()) == 2) {
    if (auto reason = obstacle_in_characteristic_two(request)) return reason;
  }
  if (group.is_abelian() && wanted.girth > 12)
    return "over an abelian group any two columns of three rows close a 12-cycle, so the girth is at most 12";
  const int bound = column_bound(group, request.rows, wanted.girth);
  if (std::max(request.columns, 2) > bound) {
    return fmt::format("girth {} allows at most {} column{} of {} rows over {}", std::max(wanted.girth, 6), bound,
                       bound == 1 ? "" : "s", request.rows, group.name());
  }
  int factorial = 1;
  for (int i = 2; i <= request.rows + 1; ++i) factorial *= i;
  if (group.is_abelian() && request.columns > request.rows && wanted.min_distance > factorial) {
    return fmt::format("over an abelian group {} columns of {} rows hold a codeword of weight at most {}",
                       request.rows + 1, request.rows, factorial);
  }
  return std::nullopt;
}

void require_feasible(const Request& request) {
  if (request.rows < 3 || request.rows > 5) refuse("`rows` must be from 3 to 5, not {}", request.rows);
  if (request.group.order() > most_construction_order) {
    refuse("`group`: construction takes orders up to {}, not {}", most_construction_order, request.group.order());
  }
  if (request.columns > 0 && length(request.fixed) > request.columns) {
    refuse("`columns` {} is fewer than the {} of the code to extend", request.columns, request.fixed.size());
  }
  for (const auto& sets : request.constraints.forbidden)
    at_place("`forbidden`", [&] { sets.require_known(request.rows); });
  require_guardable(request.constraints);
  if (const auto reason = impossibility(request)) refuse("impossible: {}", *reason);
  if (std::max(request.columns, length(request.fixed)) > most_columns)
    refuse("construction takes up to {} columns", most_columns);
}

}  // namespace trapfree
