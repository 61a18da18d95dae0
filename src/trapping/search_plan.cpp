#include "trapping/search_plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "trapfree/base/bits.hpp"
#include "trapfree/trapping/isomorphism.hpp"

namespace trapfree {
namespace {

/// What is left of `part` when leaves other than `kept` are stripped again and again; its first component.
Mask leafless_core(const std::vector<Mask>& neighbours, Mask part, Mask kept) {
  for (Mask before = 0; before != part;) {
    before = part;
    for_each_bit(part & ~kept, [&](int v) {
      if (std::popcount(neighbours[v] & part) < 2) part &= ~(Mask{1} << v);
    });
  }
  return reachable(neighbours, part & -part, part);
}

using Ordering = std::vector<std::pair<int, int>>;

/// What holds of the least embedding among those that the automorphisms give (Grochow and Kellis): each position is
/// below all that it can be moved to while the earlier ones stay.
Ordering least_ordering(const std::vector<Mask>& pattern) {
  Ordering ordering;
  for (const Variables& images : automorphisms(pattern)) {
    int moved = 0;
    while (moved < length(images) && images[moved] == moved) ++moved;
    if (moved < length(images)) ordering.emplace_back(moved, images[moved]);
  }
  std::ranges::sort(ordering);
  ordering.erase(std::unique(ordering.begin(), ordering.end()), ordering.end());
  return ordering;
}

/// Lets a step be taken under the part of `ordering` that is known by then.
void allow(SearchPlan::Step& step, Ordering ordering, int position) {
  constexpr std::size_t most_orderings = 6;  // More take longer to test than they save.
  if (!std::exchange(step.is_new, false) && step.orderings.empty()) return;
  std::erase_if(ordering, [&](const auto& pair) { return pair.second > position; });
  if (std::ranges::any_of(step.orderings,
                          [&](const Ordering& weaker) { return std::ranges::includes(ordering, weaker); }))
    return;
  std::erase_if(step.orderings, [&](const Ordering& stronger) { return std::ranges::includes(stronger, ordering); });
  step.orderings.push_back(ordering);
  if (ordering.empty() || step.orderings.size() > most_orderings) step.orderings.clear();
}

int edges_among(const std::vector<Mask>& neighbours, Mask part) {
  int ends = 0;
  for_each_bit(part, [&](int v) { ends += std::popcount(neighbours[v] & part); });
  return ends / 2;
}

}  // namespace

std::vector<Mask> renumbered(const std::vector<Mask>& neighbours, const Variables& vertices) {
  std::vector<Mask> result(vertices.size());
  for (int i = 0; i < length(vertices); ++i) {
    for (int j = 0; j < length(vertices); ++j) result[i] |= ((neighbours[vertices[i]] >> vertices[j]) & 1U) << j;
  }
  return result;
}

SearchPlan::SearchPlan(double row_weight, int checks)
    : branching_(1.5 * std::max(row_weight - 1, 1.0)), closing_chance_(std::min(1.5 / checks, 0.5 / branching_)) {}

double SearchPlan::expected_copies(int vertices, int edges) const {
  return std::pow(branching_, vertices - 1) * std::pow(closing_chance_, edges - vertices + 1);
}

void SearchPlan::complete(Route& route, const std::vector<Mask>& neighbours) const {
  if (route.order.empty()) route.order.push_back(0);
  Mask placed = 0;
  for (const int v : route.order) placed |= Mask{1} << v;
  double copies = expected_copies(length(route.order), edges_among(neighbours, placed));
  while (route.order.size() < neighbours.size()) {
    // The vertex with the most placed neighbours; among those, one that continues the newest path.
    int best = 0;
    int joins = 0;
    for (auto last = route.order.rbegin(); last != route.order.rend(); ++last) {
      for_each_bit(neighbours[*last] & ~placed, [&](int v) {
        if (std::popcount(neighbours[v] & placed) > joins) joins = std::popcount(neighbours[best = v] & placed);
      });
    }
    route.cost += joins == 1 ? copies * branching_ : copies;
    copies *= expected_copies(2, joins);
    route.order.push_back(best);
    placed |= Mask{1} << best;
  }
}

SearchPlan::Route SearchPlan::choose_route(const std::vector<Mask>& neighbours, bool rooted) {
  const Mask all = (Mask{1} << neighbours.size()) - 1;
  const Mask kept = rooted ? 1 : 0;
  std::vector<Mask> parents{leafless_core(neighbours, all, kept)};
  if (parents[0] == all) {
    parents.clear();
    for_each_bit(all & ~kept,
                 [&](int v) { parents.push_back(leafless_core(neighbours, all & ~(Mask{1} << v), kept)); });
  }
  std::ranges::sort(parents);
  parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
  std::erase(parents, 0);

  // Only the parents whose own last stretch is cheapest are worth a route of their own.
  std::vector<std::pair<double, Variables>> stretches;
  for (const Mask parent : parents) {
    Route stretch;
    for_each_bit(parent, [&](int v) { stretch.order.push_back(v); });
    const Variables vertices = stretch.order;
    complete(stretch, neighbours);
    stretches.emplace_back(stretch.cost, vertices);
  }
  std::ranges::sort(stretches);
  Route best;
  if (stretches.empty()) complete(best, neighbours);
  for (const auto& [cost, vertices] : stretches) {
    if (cost > 1.5 * stretches[0].first) break;
    Route route = best_route(renumbered(neighbours, vertices), rooted);
    for (int& v : route.order) v = vertices[v];
    complete(route, neighbours);
    if (best.order.empty() || route.cost < best.cost) best = std::move(route);
  }
  return best;
}

SearchPlan::Route SearchPlan::best_route(const std::vector<Mask>& neighbours, bool rooted) {
  const CanonicalGraph canonical = canonical_graph(neighbours, rooted);
  auto known = routes_.find(canonical.key);
  if (known == routes_.end()) {
    // The route is chosen in the caller's numbering, so that the plan does not depend on the version of nauty.
    Route route = choose_route(neighbours, rooted);
    for (int& v : route.order) v = static_cast<int>(std::ranges::find(canonical.order, v) - canonical.order.begin());
    known = routes_.emplace(canonical.key, std::move(route)).first;
  }
  Route route = known->second;
  for (int& v : route.order) v = canonical.order[v];
  return route;
}

Variables SearchPlan::add(const std::vector<Mask>& neighbours, bool rooted) {
  Variables order = best_route(neighbours, rooted).order;
  add_in_order(renumbered(neighbours, order), false);
  return order;
}

void SearchPlan::add_in_order(const std::vector<Mask>& ordered, bool least_only) {
  const Ordering ordering = least_only ? least_ordering(ordered) : Ordering();
  std::vector<int> path{0};
  for (int position = 1; position < length(ordered); ++position) {
    const Mask joins = ordered[position] & ((Mask{1} << position) - 1);
    auto& next = steps_[path.back()].next;
    const auto found = std::ranges::find(next, joins, [&](int step) { return steps_[step].joins; });
    path.push_back(found == next.end() ? length(steps_) : *found);
    if (found != next.end()) continue;
    // Look-ups go first: they are cheap, and a search for any one pattern may end with them.
    next.insert(std::has_single_bit(joins) ? next.end() : next.begin(), length(steps_));
    steps_.push_back({.joins = joins, .degree = std::popcount(joins)});
  }
  steps_[path.back()].patterns.push_back(patterns_++);
  for (int position = 1; least_only && position < length(path); ++position) {
    const Mask pair = lowest_two(steps_[path[position]].joins);
    auto& pairs = steps_[path[position - 1]].pairs;
    if (!std::has_single_bit(pair) && std::ranges::count(pairs, pair) == 0) pairs.push_back(pair);
  }

  for (int position = 1; position < length(path); ++position) {
    Step& step = steps_[path[position]];
    const auto closes = [&](int next) {
      return has_bit(steps_[next].joins, position) && !std::has_single_bit(steps_[next].joins);
    };
    allow(step, ordering, position);
    step.closes_with = 0;
    if (!step.patterns.empty() || !std::ranges::all_of(step.next, closes)) continue;
    for (const int next : step.next) step.closes_with |= steps_[next].joins & -steps_[next].joins;
  }
}

}  // namespace trapfree
