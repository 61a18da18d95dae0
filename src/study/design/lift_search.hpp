#pragma once

#include "construct/lift_cost.hpp"
#include "trapfree/cluster/runner.hpp"

namespace trapfree {

/// Lowers the cost of a lift by changing one entry at a time, in the block columns that are free.
///
/// A step prices a few hundred changes at once, each a task. Those that help are in different columns and mostly add
/// up, so the best 1, 2, 4 and 8 together are priced as whole codes, and the cheapest is taken. When no change of any
/// entry has helped for long, the walk goes back to its best lift and changes a few entries at random.
class LiftSearch {
 public:
  /// `fixed` lists the block columns that stay as they are, sorted.
  LiftSearch(cluster::Runner& runner, BlockMatrix start, const Variables& fixed, std::uint64_t seed);

  /// Goes on from the best lift for about `seconds` of counted work, or until the cost is 0 or `steps` are made.
  /// Returns false if the time limit came first.
  bool descend(const LiftRules& rules, double seconds, int steps);

  [[nodiscard]] const BlockMatrix& best() const { return best_; }
  /// Under the rules of the last descent.
  [[nodiscard]] double best_cost() const { return best_cost_; }
  [[nodiscard]] int steps() const { return steps_; }

 private:
  struct Entry {
    int row;
    int column;
    int term;  ///< among the further terms, or −1
  };
  struct Change {
    int entry;
    int symbol;
  };

  /// False if the block has that permutation already.
  bool apply(BlockMatrix& w, const Change& change) const;
  std::vector<Change> draw_changes();
  /// The changes that lower their column's cost, the best first, one for each column.
  std::vector<Change> helpful(const std::vector<Change>& changes, const LiftRules& rules);
  /// Makes the cheapest of `lifts` the present one.
  void take_cheapest(const std::vector<BlockMatrix>& lifts, const LiftRules& rules);
  cluster::Tally run(cluster::Job job, const LiftRules& rules, const std::string& inputs);

  cluster::Runner& runner_;
  Random random_;
  std::vector<Entry> entries_;
  BlockMatrix present_;
  std::vector<ColumnCost> costs_;  ///< of its columns
  BlockMatrix best_;
  double best_cost_ = 0;
  std::vector<Change> untried_;    ///< in the order in which they will be
  std::vector<Change> leftovers_;  ///< helpful at the last step, and not taken
  std::size_t width_ = 0;          ///< the changes that a step prices
  int steps_ = 0;
  std::uint64_t work_ = 0;
  bool has_time_ = true;
};

}  // namespace trapfree
