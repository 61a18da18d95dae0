#include "study/floors/set_growth.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <tuple>

#include "trapfree/base/bits.hpp"

namespace trapfree {
namespace {

constexpr int largest_grown = 40;
/// Sets with up to this many odd checks more than the best of their size are of interest.
constexpr int slack = 2;

}  // namespace

SetGrowth::SetGrowth(const Code& code, const Symmetry& symmetry)
    : graph_(code.graph), symmetry_(symmetry), inside_(graph_.variables()), gains_(graph_.variables()) {}

void SetGrowth::toggle(int variable) {
  inside_[variable] ^= 1;
  for (const int check : graph_.checks_of(variable)) {
    const int change = std::erase(odd_, check) > 0 ? -1 : (odd_.push_back(check), 1);
    for (const int v : graph_.variables_of(check)) gains_[v] += change;
    work_ += 8 + graph_.variables_of(check).size();
  }
}

int SetGrowth::choose(Random& random) {
  // A random tie-break that now and then outweighs a difference of one.
  const auto blur = [&] { return 1.5 * std::pow(random.uniform(), 2); };
  std::pair best{HUGE_VAL, -1};
  for (const int check : odd_) {
    for (const int v : graph_.variables_of(check)) {
      if (inside_[v] == 0 && change_by(v) < best.first) best = std::min(best, {change_by(v) + blur(), v});
    }
    work_ += 2 * graph_.variables_of(check).size();
  }
  if (best.second < 0 || change_by(best.second) < 0 || gains_[best.second] > 1) return best.second;
  // Look one variable further, from a few dozen neighbours.
  best = {HUGE_VAL, best.second};
  for (int looks = 0; looks < 24; ++looks) {
    const auto row = graph_.variables_of(odd_[random.below(odd_.size())]);
    const int v = row[random.below(row.size())];
    if (inside_[v] != 0 || change_by(v) - 4 > best.first) continue;
    int next = INT_MAX / 2;
    for (const int check : graph_.checks_of(v)) {
      if (std::ranges::count(odd_, check) > 0) continue;
      for (const int u : graph_.variables_of(check))
        next = u == v || inside_[u] != 0 ? next : std::min(next, change_by(u) - 2);
      work_ += 8 + 2 * graph_.variables_of(check).size();
    }
    best = std::min(best, {change_by(v) + (next == INT_MAX / 2 ? 0 : next) + blur(), v});
  }
  return best.second;
}

void SetGrowth::grow(Random& random, std::vector<Row>& rows) {
  // Of two variables the lighter starts, as sets with few odd checks are mostly made of those.
  int next = static_cast<int>(random.below(graph_.variables()));
  if (const int other = static_cast<int>(random.below(graph_.variables())); length_of(other) < length_of(next))
    next = other;
  for (; next >= 0 && length(members_) < largest_grown; next = choose(random)) {
    toggle(members_.emplace_back(next));
    int& fewest = fewest_[members_.size()];
    fewest = std::min(fewest, length(odd_));
    if (length(odd_) > fewest + 6) break;
    if (length(odd_) > fewest + slack) continue;
    Row& row = rows.emplace_back(Row{length(members_), length(odd_), 0});
    row.insert(row.end(), members_.begin(), members_.end());
    work_ += 60;
  }
  for (; !members_.empty(); members_.pop_back()) toggle(members_.back());
}

std::vector<SetGrowth::Row> SetGrowth::task(Random random) {
  std::vector<Row> rows;
  fewest_.assign(largest_grown + 1, INT_MAX / 2);
  for (work_ = 0; work_ < 4'000'000; work_ += 100) grow(random, rows);
  keep_best(rows, 24);
  for (Row& row : rows) {
    const Variables leader = symmetry_.leader(std::span(row).subspan(heading));
    std::ranges::copy(leader, row.begin() + heading);
    for (const int v : leader) row[2] = static_cast<int>((row[2] * 48'271LL + v + 1) % INT_MAX);
  }
  return rows;
}

void SetGrowth::keep_best(std::vector<Row>& rows, int most) {
  std::ranges::stable_sort(
      rows, [](const Row& x, const Row& y) { return std::tie(x[0], x[1], x[2]) < std::tie(y[0], y[1], y[2]); });
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  std::vector<int> fewest(largest_grown + 1, INT_MAX / 2);
  std::vector<int> kept(largest_grown + 1);
  std::erase_if(rows, [&](const Row& row) {
    const int size = row[0];
    fewest[size] = std::min(fewest[size], row[1]);
    // From half its size on, that is; the smallest sets have few odd checks only because they have few checks.
    const int rival = size < 12 ? fewest[size] : *std::min_element(&fewest[size / 2], &fewest[size] + 1);
    return row[1] > rival + slack || ++kept[size] > most;
  });
}

}  // namespace trapfree
