#pragma once

#include <array>
#include <climits>
#include <functional>

#include "trapfree/trapping/search_tasks.hpp"
#include "trapping/incidence.hpp"

namespace trapfree {

/// Finds the connected sets that contain a root in any matrix, each once, by deciding one check at a time.
///
/// At a check that the set touches, either some variable is the next to join it, and those before it in the row are
/// banned, or all are banned and the check keeps its parity. A branch ends when its odd checks cannot be brought
/// down to the bound: a variable that lies on g odd checks mends at most g, so a check whose best variable has gain
/// g takes at least 1/g of a variable.
///
/// A sharper bound counts the checks that a variable of weight w opens. Among r variables that are still to come it can
/// close at most r − 1 of those, times the `overlap`, so its worth is min(g, 2g − w + overlap · (r − 1)). The r
/// greatest worths must add up to the odd checks that are too many. Where variables of gain 1 cannot do that alone, the
/// search branches on the few of more worth instead of on a check.
///
/// Invariant: `degree_`, `odd_`, `gain_` and `surplus_` describe `members_` and the bans in `banned_`. A call of
/// `enter` lifts the bans that were made below it.
class BranchSearch {
 public:
  struct Goal {
    int max_a = 0;
    int max_b = 0;
    bool elementary = true;
    bool leafless = true;  ///< otherwise the set only has to contain a cycle
    /// Every codeword, connected or not, and nothing else. The other two flags are then ignored.
    bool codewords = false;
    /// For codewords: no nonzero codeword is lighter than this.
    int known_distance = INT_MAX;
    bool trees = false;  ///< a set that need not be leafless need not contain a cycle either
    /// The most checks that two variables share, or more; 0 leaves the sharper bound out.
    int overlap = 0;
  };
  /// Gets the variables of a set; returns whether to go on.
  using Visitor = std::function<bool(std::span<const int> variables)>;

  BranchSearch(const Incidence& graph, const Goal& goal, const CancelFlag* cancel);

  /// From now on, leaves out the variables whose entry in `root_of` is below the root of the search.
  void skip_earlier_orbits(const Variables& root_of);
  /// False if the visitor or a cancel stopped it.
  bool search(int root, Slice slice, const Visitor& visit);
  [[nodiscard]] std::uint64_t work() const { return work_; }

 private:
  static constexpr int finished = -1;
  static constexpr int hopeless = -2;
  /// More than any gain, so that a variable with a ban is negative.
  static constexpr int ban = 1 << 21;

  static constexpr int top_worth = 7;  ///< stands for any more

  /// The variables of gain 2 or more, as they were when a set was entered. Later bans only make it err on the safe
  /// side.
  struct Survey {
    std::vector<std::pair<int, int>> ranked;  ///< (−worth, variable) of those above the plain worth, in order
    std::array<int, top_worth + 1> later{};   ///< how many have each worth with room for one fewer
  };

  bool enter(int variable);
  template <int Sign>
  void toggle(int variable);
  bool grow();
  /// Enters each candidate in turn and then bans it. One of less than `least_worth` is only banned.
  bool branch_on(std::span<const int> candidates, int least_worth = INT_MIN);
  [[nodiscard]] int worth(int variable, int room) const;
  /// The most that a variable of gain 1 or 0 is worth.
  [[nodiscard]] int plain_worth(int room) const;
  void survey(int room, Survey& seen);
  /// The sharper bound as it would be with `variable` in the set, at a fraction of the cost of entering it.
  bool may_succeed_with(int variable, int odd_after);
  /// The check to decide next, or `finished` or `hopeless`.
  int choose_check();
  [[nodiscard]] int choose_even_check() const;
  [[nodiscard]] bool is_wanted() const;

  const Incidence& graph_;
  Goal goal_;
  const CancelFlag* cancel_;
  const Visitor* visit_ = nullptr;
  Slice slice_;
  std::vector<std::pair<int, int>> by_orbit_;  ///< (root of the orbit, variable), sorted
  std::size_t skipped_ = 0;
  int heaviest_ = 0;
  int lightest_ = INT_MAX;
  std::vector<Survey> surveys_by_size_{65};
  Variables gainers_;
  std::vector<std::uint64_t> surveyed_;  ///< for each variable, the last survey that met it
  std::uint64_t surveys_ = 0;

  Variables members_;
  std::vector<int> touched_;  ///< the checks of the members, in the order met
  std::vector<int> degree_;
  std::vector<int> owner_;  ///< for each touched check, the position of the first member on it
  /// For each variable, its number of odd checks less `ban` for each reason why it cannot join.
  std::vector<int> gain_;
  Variables banned_;
  std::vector<int> odd_list_;
  int odd_ = 0;
  int surplus_ = 0;  ///< the sum of gain − 1 over the variables that can join and have a gain
  std::uint64_t work_ = 0;
};

}  // namespace trapfree
