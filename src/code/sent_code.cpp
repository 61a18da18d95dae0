#include "code/sent_code.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"

namespace trapfree {

SentCode::SentCode(const Code& code) : code_(code) {
  const TannerGraph& graph = code.graph;
  for (int check = 0; check < graph.checks(); ++check)
    checks_.emplace_back(graph.variables_of(check).begin(), graph.variables_of(check).end());
  // For a punctured variable, the checks that have ever held it.
  std::vector<std::set<int>> holders(graph.variables());
  for (const int v : code.punctured) holders[v].insert(graph.checks_of(v).begin(), graph.checks_of(v).end());

  std::int64_t edges = graph.edges();
  for (const int v : code.punctured) {
    std::vector<int> holding;
    std::ranges::copy_if(holders[v], std::back_inserter(holding),
                         [&](int check) { return std::ranges::binary_search(checks_[check], v); });
    if (holding.empty()) {
      unsolved_.push_back(v);
      continue;
    }
    const int pivot = std::ranges::min(holding, {}, [&](int check) { return checks_[check].size(); });
    const Variables& solved = solutions_.emplace_back(Solution{v, std::exchange(checks_[pivot], {})}).check;
    std::erase(holding, pivot);
    for (const int check : holding) {
      Variables sum;
      std::ranges::set_symmetric_difference(checks_[check], solved, std::back_inserter(sum));
      edges += length(sum) - length(checks_[check]);
      if (edges > limits::edges) refuse("without its punctured bits this code has more than {} edges", limits::edges);
      checks_[check] = std::move(sum);
    }
    for (const int other : solved) {
      if (!holders[other].empty()) holders[other].insert(holding.begin(), holding.end());
    }
  }
}

TannerGraph SentCode::graph() const {
  std::vector<std::vector<int>> columns(code_.graph.variables());
  int count = 0;
  for (const Variables& check : checks_) {
    for (const int v : check) columns[v].push_back(count);
    if (!check.empty()) ++count;
  }
  for (const int v : code_.punctured) columns[v].push_back(count++);
  return {std::max(count, 1), columns};
}

Variables SentCode::completed(const Variables& sent) const {
  std::set<int> ones(sent.begin(), sent.end());
  for (auto solution = solutions_.rbegin(); solution != solutions_.rend(); ++solution) {
    if (std::ranges::count_if(solution->check, [&](int v) { return ones.contains(v); }) % 2 == 1)
      ones.insert(solution->variable);
  }
  return {ones.begin(), ones.end()};
}

}  // namespace trapfree
