#include <algorithm>
#include <numeric>
#include <tuple>

#include "construct/guard.hpp"
#include "construct/sampled_peg.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/random.hpp"
#include "trapfree/code/girth.hpp"
#include "trapfree/construct/baselines.hpp"

namespace trapfree {
namespace {

constexpr int most_restarts = 20;
constexpr int most_draws = 2000;
/// Up to here, a search of the whole graph for each edge takes a second.
constexpr int most_for_full_search = 5000;

bool asks_only_for_girth(const Constraints& constraints) {
  return constraints.forbidden.empty() && constraints.min_distance == 0;
}

void require_valid(const GraphSize& size) {
  require_size_within_limits(size.variables, size.checks, 1LL * size.variables * size.column_weight);
  if (size.column_weight < 1 || size.column_weight > std::min(size.checks, PlanWalker::most_checks)) {
    refuse("the column weight must be from 1 to {}, not {}", std::min(size.checks, PlanWalker::most_checks),
           size.column_weight);
  }
}

/// Columns that are added one by one and, if there are constraints, keep to them.
class GrowingCode {
 public:
  GrowingCode(const GraphSize& size, const Constraints& constraints, int row_capacity) : rows_(size.checks) {
    if (constraints.empty()) return;
    rules_.emplace(constraints, size.column_weight, size.checks,
                   1.0 * size.variables * size.column_weight / size.checks, false);
    guard_.emplace(*rules_, size.checks, row_capacity, nullptr);
  }

  bool try_add(const std::vector<int>& checks) {
    const int variable = length(columns_);
    if (guard_ && !(guard_->graph().try_push(checks) && guard_->is_clean_at(variable))) {
      guard_->graph().truncate(variable);
      return false;
    }
    columns_.push_back(checks);
    for (const int check : checks) rows_[check].push_back(variable);
    return true;
  }

  /// Takes back the last column and returns it.
  std::vector<int> pop() {
    std::vector<int> checks = std::move(columns_.back());
    columns_.pop_back();
    for (const int check : checks) rows_[check].pop_back();
    if (guard_) guard_->graph().truncate(length(columns_));
    return checks;
  }

  [[nodiscard]] const std::vector<std::vector<int>>& columns() const { return columns_; }
  [[nodiscard]] const std::vector<Variables>& rows() const { return rows_; }

 private:
  std::optional<GuardRules> rules_;
  std::optional<Guard> guard_;
  std::vector<std::vector<int>> columns_;
  std::vector<Variables> rows_;
};

/// For each check, the number of variables on a shortest path from `sources`; INT_MAX if there is none.
std::vector<int> check_distances(const GrowingCode& code, std::vector<int> queue) {
  std::vector<int> distances(code.rows().size(), INT_MAX);
  for (const int check : queue) distances[check] = 0;
  for (std::size_t head = 0; head < queue.size() && queue.size() < distances.size(); ++head) {
    for (const int v : code.rows()[queue[head]]) {
      for (const int check : code.columns()[v]) {
        if (distances[check] != INT_MAX) continue;
        distances[check] = distances[queue[head]] + 1;
        queue.push_back(check);
      }
    }
  }
  return distances;
}

/// Distances from `far_enough` on count alike, and degrees are blurred by up to `slack`.
std::vector<int> draw_peg_column(const GrowingCode& code, int weight, int capacity, int far_enough, double slack,
                                 Random& random) {
  std::vector<int> column;
  while (length(column) < weight) {
    const std::vector<int> distances = check_distances(code, column);
    std::pair<int, double> best{0, 0};
    int chosen = -1;
    for (int check = 0; check < length(distances); ++check) {
      const int degree = length(code.rows()[check]);
      if (distances[check] == 0 || degree == capacity ||
          std::pair(std::min(distances[check], far_enough), -1.0 * degree) < best)
        continue;
      const std::pair merit{std::min(distances[check], far_enough), -degree - (1 + slack) * random.uniform()};
      if (merit > best) std::tie(best, chosen) = std::pair(merit, check);
    }
    if (chosen < 0) return {};
    column.push_back(chosen);
  }
  return column;
}

}  // namespace

std::optional<TannerGraph> peg_code(const GraphSize& size, const Constraints& constraints, std::uint64_t seed) {
  require_valid(size);
  if (size.variables > most_for_full_search && asks_only_for_girth(constraints))
    return irregular_peg_code(std::vector(size.variables, size.column_weight), size.checks, constraints, seed);
  const int capacity = 8 + 2 * (size.variables * size.column_weight / size.checks);
  GrowingCode code(size, constraints, capacity);
  Random random(seed);
  for (int restarts = 0, draws = 0; length(code.columns()) < size.variables; ++draws) {
    const int far_enough = draws < 8 ? INT_MAX : std::max(constraints.girth, 6) / 2 - 1;
    const auto column = draw_peg_column(code, size.column_weight, capacity, far_enough, draws / 64.0, random);
    if (!column.empty() && code.try_add(column)) draws = -1;
    if (draws < most_draws) continue;
    if (++restarts == most_restarts) return std::nullopt;
    while (length(code.columns()) > size.variables / 2) code.pop();
    draws = -1;
  }
  return TannerGraph(size.checks, code.columns());
}

std::optional<TannerGraph> irregular_peg_code(std::vector<int> weights, int checks, const Constraints& constraints,
                                              std::uint64_t seed) {
  std::ranges::sort(weights);
  require_size_within_limits(length(weights), checks, std::accumulate(weights.begin(), weights.end(), 0LL));
  for (const int weight : {weights.front(), weights.back()}) require_valid({1, checks, weight});
  if (!asks_only_for_girth(constraints)) {
    if (weights.front() != weights.back()) refuse("with mixed `column_weights`, only the `girth` can be constrained");
    return peg_code({length(weights), checks, weights[0]}, constraints, seed);
  }
  Random random(seed);
  for (int tries = 0; tries < 3; ++tries) {
    std::optional<TannerGraph> graph;
    if (length(weights) > most_for_full_search) {
      graph = sampled_peg(weights, checks, constraints.girth, random);
    } else {
      GrowingCode code({length(weights), checks}, {}, 0);
      for (const int weight : weights) code.try_add(draw_peg_column(code, weight, INT_MAX, INT_MAX, 0, random));
      graph.emplace(checks, code.columns());
    }
    if (graph && (constraints.girth == 0 || girth(*graph).value_or(INT_MAX) >= constraints.girth)) return graph;
  }
  return std::nullopt;
}

std::optional<TannerGraph> random_regular_code(const GraphSize& size, const Constraints& constraints,
                                               std::uint64_t seed) {
  require_valid(size);
  const int weight = size.column_weight;
  std::vector<int> sockets(static_cast<std::size_t>(size.variables) * weight);
  for (int i = 0; i < length(sockets); ++i) sockets[i] = i % size.checks;
  GrowingCode code(size, constraints, length(sockets) / size.checks + 1);
  Random random(seed);
  for (int retreats = 0, draws = 0; !sockets.empty(); ++draws) {
    for (int i = 1; i <= weight; ++i)
      std::swap(sockets[length(sockets) - i], sockets[random.below(length(sockets) - i + 1)]);
    std::vector<int> column(sockets.end() - weight, sockets.end());
    std::ranges::sort(column);
    if (std::ranges::adjacent_find(column) == column.end() && code.try_add(column)) {
      sockets.resize(sockets.size() - weight);
      draws = -1;
    }
    if (draws < most_draws) continue;
    // The last sockets do not fit together: free some more.
    if (++retreats == 25 * most_restarts) return std::nullopt;
    for (int i = std::min(2 + retreats / 2, length(code.columns())); i > 0; --i)
      std::ranges::copy(code.pop(), std::back_inserter(sockets));
    draws = -1;
  }
  return TannerGraph(size.checks, code.columns());
}

}  // namespace trapfree
