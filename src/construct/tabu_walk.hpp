#pragma once

#include <unordered_map>

#include "construct/column_symmetry.hpp"
#include "construct/strikes.hpp"
#include "trapfree/construct/swap_search.hpp"

namespace trapfree {

/// One attempt of the search. W always satisfies the constraints, and is made of units: orbits of columns.
///
/// A step strikes out candidates in one pass. It adds those that are still live and pass the exact test. If there
/// are none it swaps a unit for a candidate that only this unit stands in the way of, and failing that drops a unit.
/// A unit that has left is tabu for a few steps.
///
/// Invariant: between steps `stack_` holds the columns of `units_` in order, `unit_of_` names the unit of each, and the
/// first `fixed_` units never leave.
class TabuWalk {
 public:
  TabuWalk(const RequestRules& rules, const StrikePlan& plan, const CancelFlag* cancel);

  /// The best W met on a walk from `start` and the fixed columns. Its length grows with `effort`, not with the clock.
  Solution run(const ColumnSymmetry& symmetry, const std::vector<Column>& start, double effort, Random& random);

 private:
  using Key = std::uint64_t;
  struct Unit {
    Key key;
    std::vector<Column> columns;
    int since = 0;  ///< the step at which it came
  };
  struct Candidate {
    Key key;
    UnitMask lifted_by;
  };
  /// What is remembered about the orbit with a given key.
  struct Memory {
    int tabu_until = -1;
    int tried_in = -1;
    /// It was refused in the presence of these units, and will be as long as they all stay.
    std::optional<std::vector<Key>> refused_with;
  };

  [[nodiscard]] Key key_of(const Column& column) const;
  [[nodiscard]] Column column_of(Key key) const;
  void lay_out();
  void list_candidates(Column& column, int row, UnitMask lifted_by);
  bool try_candidate(Key key, UnitMask needed, int least_size);
  bool add_live();
  bool swap();
  void drop();
  void retire(Key key);
  bool record(Solution& best);
  [[nodiscard]] std::uint64_t work() const { return stack_.work() + work_; }

  const Request& request_;
  const CancelFlag* cancel_;
  int capacity_;
  ColumnStack stack_;
  Strikes strikes_;
  const ColumnSymmetry* symmetry_ = nullptr;
  Random* random_ = nullptr;
  std::vector<Unit> units_;
  std::vector<int> unit_of_;
  int fixed_ = 0;
  std::vector<Candidate> live_;
  std::vector<Candidate> blocked_;
  std::vector<int> symbols_;
  std::unordered_map<Key, Memory> memory_;
  int step_ = 0;
  int trial_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace trapfree
