#pragma once

#include <array>
#include <functional>

#include "trapfree/base/bits.hpp"
#include "trapfree/trapping/search_tasks.hpp"
#include "trapping/incidence.hpp"
#include "trapping/search_plan.hpp"

namespace trapfree {

/// Follows a SearchPlan through a graph, depth first. Each thread needs its own.
///
/// Invariant: the `size_` placed variables induce exactly the graph of the steps taken, `marks_` gives the degree of
/// every check in that set, and `free_` its checks of degree one. Each call undoes what it has placed.
class PlanWalker {
 public:
  /// Gets the number of a pattern and its variables in the order of the steps; returns whether to go on.
  using Visitor = std::function<bool(int pattern, std::span<const int> variables)>;

  /// The heaviest column that a walker can follow.
  static constexpr int most_checks = 32;

  PlanWalker(const Incidence& graph, const CancelFlag* cancel)
      : graph_(graph), cancel_(cancel), marks_(graph.checks()) {}

  /// Visits every embedding of every pattern that starts at `root`. False if the visitor or a cancel stopped it.
  bool walk(const SearchPlan& plan, int root, Slice slice, const Visitor& visit);

  /// During a visit: calls `action` with each check of degree one at a position.
  template <class Action>
  void for_each_free_check(int position, Action&& action) const {
    for_each_bit(free_[position], [&](int slot) { action(checks_[position][slot]); });
  }

  /// A measure of the work done so far that is the same on every machine.
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  /// Where a check stands: its degree in the set, and the first variable on it.
  struct Mark {
    std::uint16_t degree = 0;
    std::uint8_t position = 0;
    std::uint8_t slot = 0;
  };

  /// The degree of a check that two variables share. It outweighs any number of checks of degree one.
  static constexpr std::uint16_t full = 64;

  bool follow(const SearchPlan::Step& step);
  bool branch(const SearchPlan::Step& step);
  bool look_up(const SearchPlan::Step& step);
  bool look_up_for_all(const SearchPlan::Step& step, Mask pair);
  bool try_variable(const SearchPlan::Step& step, int variable);

  const Incidence& graph_;
  const CancelFlag* cancel_;
  const SearchPlan::Step* steps_ = nullptr;
  const Visitor* visit_ = nullptr;
  Slice slice_;
  std::vector<Mark> marks_;
  int size_ = 0;
  std::array<int, 32> variables_{};
  std::array<const int*, 32> checks_{};
  std::array<Mask, 32> free_{};  ///< for each position, which of its checks have degree one
  std::uint64_t work_ = 0;
};

}  // namespace trapfree
