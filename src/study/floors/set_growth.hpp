#pragma once

#include <vector>

#include "trapfree/base/random.hpp"
#include "trapfree/code/symmetry.hpp"

namespace trapfree {

/// Grows sets with few odd checks at random, to any size and in any code: with leaves, punctured bits or checks of any
/// degree. Each thread needs its own.
///
/// A step adds the variable that mends most, or, where none mends anything, one after which a second would. Each size
/// that a growth passes is a candidate, and for each size those with the fewest odd checks are kept.
class SetGrowth {
 public:
  /// A row is its size, its odd checks, a number that spreads ties evenly, and then the leader of its orbit.
  using Row = std::vector<int>;
  static constexpr int heading = 3;
  static constexpr double task_seconds = 0.01;

  SetGrowth(const Code& code, const Symmetry& symmetry);

  std::vector<Row> task(Random random);
  /// Leaves each orbit once, and at most `most` of a size. A size loses those that smaller sets outdo by far.
  static void keep_best(std::vector<Row>& rows, int most);

 private:
  void grow(Random& random, std::vector<Row>& rows);
  void toggle(int variable);
  /// The best variable to add, or −1.
  int choose(Random& random);
  [[nodiscard]] int change_by(int variable) const { return length_of(variable) - 2 * gains_[variable]; }
  [[nodiscard]] int length_of(int variable) const { return static_cast<int>(graph_.checks_of(variable).size()); }

  const TannerGraph& graph_;
  const Symmetry& symmetry_;
  Variables members_;
  std::vector<char> inside_;
  std::vector<int> odd_;     ///< the odd checks
  std::vector<int> gains_;   ///< for each variable, its odd checks
  std::vector<int> fewest_;  ///< for each size, the fewest odd checks that this task has met
  std::uint64_t work_ = 0;
};

}  // namespace trapfree
