#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "trapfree/trapping/shape.hpp"

namespace trapfree {

/// How to find given connected simple graphs (the patterns) as induced subgraphs of a code without 4-cycles.
///
/// Each pattern is given an order that starts with a cycle and reaches it through its parents in the ontology, by
/// adding a variable, a path or a lollipop each time. The orders are merged into a tree of steps, so that a parent
/// is found once for all its successors. A step adds one variable, joined to exactly the earlier ones it names.
/// Every copy of a pattern follows its order, so the search is exhaustive whatever order is chosen; the cost model
/// affects only the speed.
///
/// (5,3){2} is: root, {0}, {1}, {0,2}, {1,3}. The last two steps are table look-ups.
class SearchPlan {
 public:
  struct Step {
    Mask joins = 0;
    int degree = 0;  ///< the bits in `joins`
    /// If not 0, this step leads only to look-ups between its variable and one of these.
    Mask closes_with = 0;
    std::vector<int> next;
    std::vector<int> patterns;  ///< those that end here
    /// If not empty, the step is taken only if one of these holds of the variables so far: for each of its pairs of
    /// positions, the first has the lower variable.
    std::vector<std::vector<std::pair<int, int>>> orderings;
    bool is_new = true;
    /// If not empty, the look-ups that follow are made once for each of these pairs of positions, and not step by step.
    std::vector<Mask> pairs;
  };

  /// The row weight and the number of checks that the codes to be searched have, roughly.
  SearchPlan(double row_weight, int checks);

  /// Adds a pattern, which gets the next number, and returns its vertices in the order of the steps.
  /// A rooted pattern starts with its vertex 0.
  Variables add(const std::vector<Mask>& neighbours, bool rooted);

  /// Adds a pattern whose vertices are in the order of their steps. With `least_only`, a copy of it may be missed in
  /// all but the least of the ways in which its automorphisms lay it down.
  void add_in_order(const std::vector<Mask>& ordered, bool least_only);
  /// Step 0 is the root.
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }

 private:
  struct Route {
    Variables order;
    double cost = 0;
  };

  Route best_route(const std::vector<Mask>& neighbours, bool rooted);
  Route choose_route(const std::vector<Mask>& neighbours, bool rooted);
  void complete(Route& route, const std::vector<Mask>& neighbours) const;
  [[nodiscard]] double expected_copies(int vertices, int edges) const;

  double branching_;
  double closing_chance_;
  int patterns_ = 0;
  std::vector<Step> steps_{1};
  std::unordered_map<std::string, Route> routes_;  ///< by canonical form, in canonical numbering
};

/// The graph on `vertices`, renumbered in that order.
std::vector<Mask> renumbered(const std::vector<Mask>& neighbours, const Variables& vertices);

inline Mask lowest_two(Mask mask) {
  const Mask rest = mask & (mask - 1);
  return mask ^ (rest & (rest - 1));
}

}  // namespace trapfree
