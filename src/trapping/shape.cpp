#include "trapfree/trapping/shape.hpp"

#include <algorithm>
#include <numeric>

#include "trapfree/base/bits.hpp"

namespace trapfree {

Mask with_neighbours(std::span<const Mask> neighbours, Mask from) {
  Mask grown = from;
  for_each_bit(from, [&](int v) { grown |= neighbours[v]; });
  return grown;
}

Mask reachable(std::span<const Mask> neighbours, Mask from, Mask within) {
  for (Mask before = 0; before != from;) {
    before = from;
    from = with_neighbours(neighbours, from) & within;
  }
  return from;
}

int Shape::b() const {
  int odd = std::accumulate(weights.begin(), weights.end(), 0);
  for (const Mask check : checks) odd -= std::popcount(check) - std::popcount(check) % 2;
  return odd;
}

int Shape::free_checks(int variable) const {
  return weights[variable] -
         static_cast<int>(std::ranges::count_if(checks, [&](Mask c) { return has_bit(c, variable); }));
}

std::vector<Mask> Shape::neighbours() const {
  std::vector<Mask> neighbours(a());
  for (const Mask check : checks) for_each_bit(check, [&](int v) { neighbours[v] |= check & ~(Mask{1} << v); });
  return neighbours;
}

bool Shape::is_elementary() const {
  return std::ranges::all_of(checks, [](Mask check) { return std::popcount(check) == 2; });
}

bool Shape::is_leafless(Mask part) const {
  Mask once = 0;
  Mask twice = 0;
  for (const Mask check : checks) {
    const Mask even = std::popcount(check & part) % 2 == 0 ? check & part : 0;
    twice |= once & even;
    once |= even;
  }
  return part != 0 && twice == part && reachable(neighbours(), part & -part, part) == part;
}

int Shape::girth() const {
  // Every cycle has a highest variable, and joins two of its checks through lower ones.
  const auto adjacent = neighbours();
  int shortest = 0;
  for (int v = 1; v < a(); ++v) {
    const Mask lower = (Mask{1} << v) - 1;
    Mask earlier_checks = 0;
    for (const Mask check : checks) {
      if (!has_bit(check, v)) continue;
      Mask ball = check & lower;
      int cycle = 4;
      for (Mask before = 0; ball != before && (ball & earlier_checks) == 0; cycle += 2) {
        before = ball;
        ball = with_neighbours(adjacent, ball) & lower;
      }
      if ((ball & earlier_checks) != 0 && (shortest == 0 || cycle < shortest)) shortest = cycle;
      earlier_checks |= check & lower;
    }
  }
  return shortest;
}

Shape Shape::induced(std::span<const int> variables) const {
  Shape part;
  for (const int v : variables) part.weights.push_back(weights[v]);
  for (const Mask check : checks) {
    Mask kept = 0;
    for (int i = 0; i < length(variables); ++i) kept |= ((check >> variables[i]) & 1U) << i;
    if (std::popcount(kept) >= 2) part.checks.push_back(kept);
  }
  return part;
}

Shape Shape::induced(Mask part) const {
  Variables variables;
  for_each_bit(part, [&](int v) { variables.push_back(v); });
  return induced(variables);
}

TannerGraph Shape::tanner_graph() const {
  std::vector<std::vector<int>> columns(a());
  int count = 0;
  for (const Mask check : checks) {
    for_each_bit(check, [&](int v) { columns[v].push_back(count); });
    ++count;
  }
  for (int v = 0; v < a(); ++v) {
    while (length(columns[v]) < weights[v]) columns[v].push_back(count++);
  }
  return {std::max(count, 1), columns};
}

Shape shape_of_columns(const std::vector<std::span<const int>>& columns) {
  Shape shape;
  std::vector<std::pair<int, Mask>> ends;
  for (int i = 0; i < length(columns); ++i) {
    shape.weights.push_back(length(columns[i]));
    for (const int check : columns[i]) ends.emplace_back(check, Mask{1} << i);
  }
  std::ranges::sort(ends);
  for (std::size_t i = 0; i < ends.size();) {
    const int check = ends[i].first;
    Mask members = 0;
    for (; i < ends.size() && ends[i].first == check; ++i) members |= ends[i].second;
    if (std::popcount(members) >= 2) shape.checks.push_back(members);
  }
  return shape;
}

}  // namespace trapfree
