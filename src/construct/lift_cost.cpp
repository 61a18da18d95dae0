#include "construct/lift_cost.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/code/girth.hpp"
#include "trapping/branch_search.hpp"

namespace trapfree {
namespace {

/// A variable of more checks than this is in hardly any set of few odd checks, and makes the search many times as slow.
constexpr int heaviest_counted = 7;

/// Some block columns of a lift, with their variables numbered anew.
struct LiftPart {
  LiftPart(const TannerGraph& whole, int q, int most_weight)
      : graph(choose(whole, q, most_weight)), incidence(graph, false) {}

  std::vector<int> columns;
  TannerGraph graph;
  Incidence incidence;

 private:
  TannerGraph choose(const TannerGraph& whole, int q, int most_weight) {
    std::vector<std::vector<int>> checks;
    for (int v = 0; v < whole.variables(); ++v) {
      if (length(whole.checks_of(v)) > most_weight) continue;
      if (v % q == 0) columns.push_back(v / q);
      checks.emplace_back(whole.checks_of(v).begin(), whole.checks_of(v).end());
    }
    return {whole.checks(), checks};
  }
};

/// Searches of the sets through the first variable of one block column.
class ColumnSearch {
 public:
  ColumnSearch(const BlockMatrix& w, int column, const LiftRules& rules, const CancelFlag* cancel)
      : graph_(w.lift()),
        rules_(rules),
        cancel_(cancel),
        q_(w.group.order()),
        column_(column),
        on_path_(graph_.variables() + graph_.checks()) {
    for (int v = 0; v < graph_.variables(); v += q_) has_leaves_ = has_leaves_ || graph_.checks_of(v).size() == 1;
  }

  ColumnCost cost;
  double bound = HUGE_VAL;

  [[nodiscard]] bool is_over() const { return cost.whole > bound; }

  /// The searches below take two variables to share at most one check, so 4-cycles are always counted.
  void count_short_cycles() {
    walk(column_ * q_, 0, std::max(rules_.constraints.girth, rules_.reach.empty() ? 0 : 6) - 2);
    cost.work += graph_.edges() * 8ULL;
  }

  void count_violations() {
    if (rules_.constraints.forbidden.empty() && rules_.constraints.min_distance < 2) return;
    const LiftPart whole(graph_, q_, INT32_MAX);
    const int weight = graph_.column_weight().value_or(3);
    const int overlap = rules_.constraints.girth >= 6 ? 1 : graph_.max_column_weight();
    for (const SetSelector& sets : rules_.constraints.forbidden) {
      const SetRange range = enclosing_range({sets});
      const bool any_kind = sets.names_type_marked('x');
      const bool by_class =
          sets.from.empty() && std::ranges::all_of(sets.ranges, [](const SetRange& one) { return one.index.empty(); });
      search(whole,
             {.max_a = range.max_a,
              .max_b = range.max_b,
              .elementary = !any_kind && !sets.names_type_marked('n'),
              .leafless = !any_kind,
              .trees = any_kind,
              .overlap = overlap},
             [&](std::span<const int> set, int odd) {
               return sets.has_class(length(set), odd) &&
                              (by_class || sets.selects(type_of(shape_of(graph_, set), weight), weight))
                          ? LiftRules::violation
                          : 0;
             });
    }
    // A word that is light in the bits that are sent may have up to half as many again that are not.
    const int distance = rules_.constraints.min_distance;
    if (distance < 2) return;
    search(
        whole, {.max_a = std::min(distance - 1 + (rules_.punctured.empty() ? 0 : distance / 2), 64), .codewords = true},
        [&](std::span<const int> set, int /*odd*/) { return sent(whole, set) < distance ? LiftRules::violation : 0; });
  }

  /// The sets of `least` to `most` variables with exactly `b` odd checks.
  void count_sets(int b, int least, int most) {
    if (most < 2 || length(graph_.checks_of(column_ * q_)) > heaviest_counted) return;
    const LiftPart& light = light_ ? *light_ : light_.emplace(graph_, q_, heaviest_counted);
    search(light, {.max_a = most, .max_b = b, .leafless = !has_leaves_, .overlap = 1},
           [&](std::span<const int> set, int odd) {
             return odd != b || length(set) < least
                        ? 0
                        : std::min(std::exp(rules_.offset - sent(light, set) * rules_.per_variable -
                                            b * rules_.per_odd_check),
                                   LiftRules::violation / 1000);
           });
  }

 private:
  [[nodiscard]] int sent(const LiftPart& part, std::span<const int> set) const {
    return static_cast<int>(std::ranges::count_if(
        set, [&](int v) { return !std::ranges::binary_search(rules_.punctured, part.columns[v / q_]); }));
  }

  template <class Price>
  void search(const LiftPart& part, const BranchSearch::Goal& goal, Price price) {
    if (is_over()) return;
    BranchSearch sets(part.incidence, goal, cancel_);
    const auto place = static_cast<int>(std::ranges::find(part.columns, column_) - part.columns.begin());
    int violations = 0;
    sets.search(place * q_, {}, [&](std::span<const int> set) {
      const double each = price(set, length(odd_checks(part.graph, set)));
      // A set is met once for each of its variables in this column.
      cost.whole += each / static_cast<double>(std::ranges::count_if(set, [&](int v) { return v / q_ == place; }));
      cost.shared += each / length(set);
      cost.work += 100;
      violations += each == LiftRules::violation ? 1 : 0;
      return !is_over() && violations < 10'000;
    });
    // The search does not count the gains that it updates, one for each neighbour of a variable that it enters.
    const double neighbours = std::pow(part.graph.edges(), 2) / part.graph.variables() / part.graph.checks();
    cost.work += static_cast<std::uint64_t>((0.3 + neighbours / 16) * static_cast<double>(sets.work()));
  }

  /// Past this many cycles their number says nothing, and may take hours to count.
  [[nodiscard]] bool is_hopeless() const {
    return cost.whole > 1e6 * LiftRules::violation || (cancel_ != nullptr && cancel_->load(std::memory_order_relaxed));
  }

  /// Nodes are the variables and then the checks. A cycle is walked in both directions, and a shorter one costs more.
  void walk(int node, int steps, int longest) {
    const int n = graph_.variables();
    on_path_[node] = 1;
    for (int next : node < n ? graph_.checks_of(node) : graph_.variables_of(node - n)) {
      next += node < n ? n : 0;
      ++cost.work;
      if (next == column_ * q_ && steps >= 3) {
        const double each = LiftRules::violation * (1 + 2 * (longest - steps - 1));
        cost.whole += each / 2;
        cost.shared += each / (steps + 1);
      } else if (on_path_[next] == 0 && steps + 1 < longest && !is_over() && !is_hopeless()) {
        walk(next, steps + 1, longest);
      }
    }
    on_path_[node] = 0;
  }

  TannerGraph graph_;
  std::optional<LiftPart> light_;
  const LiftRules& rules_;
  const CancelFlag* cancel_;
  int q_;
  int column_;
  bool has_leaves_ = false;
  std::vector<char> on_path_;
};

}  // namespace

std::string LiftRules::text() const {
  return fmt::format("{}; punctured {}; costs {} {} {}; reach {}", constraints.text(), join(punctured, " "), offset,
                     per_variable, per_odd_check, join(reach, " "));
}

ColumnCost column_cost(const BlockMatrix& w, int column, const LiftRules& rules, const ColumnCost* rival,
                       const CancelFlag* cancel) {
  ColumnSearch search(w, column, rules, cancel);
  // The larger sets of a changed column seldom cost less than half of what they did.
  if (rival != nullptr) search.bound = (rival->small + rival->whole) / 2;
  search.count_short_cycles();
  search.count_violations();
  // While a constraint is broken nothing else counts.
  const int levels = search.cost.whole > 0 ? 0 : length(rules.reach);
  for (int b = 0; b < levels; ++b) search.count_sets(b, 0, rules.reach[b] - 2);
  search.cost.small = search.cost.whole;
  if (rival != nullptr && !search.is_over()) search.bound = rival->whole;
  for (int b = 0; b < levels; ++b) search.count_sets(b, rules.reach[b] - 1, rules.reach[b]);
  if (search.is_over()) search.cost.whole = HUGE_VAL;
  return search.cost;
}

void fit_reach(const BlockMatrix& w, double seconds, LiftRules& rules) {
  const TannerGraph graph = w.lift();
  const int most_odd =
      graph.column_weight().value_or(0) > 3 ? 2 * graph.max_column_weight() : (graph.max_column_weight() > 3 ? 6 : 4);
  std::vector<int> counted;
  for (int column = 0; column < length(w.columns); ++column) {
    if (length(graph.checks_of(column * w.group.order())) <= heaviest_counted) counted.push_back(column);
  }
  if (counted.empty()) counted.push_back(0);
  rules.reach.clear();
  rules.offset = 0;
  for (int b = 0; b <= most_odd; ++b) {
    int a = 2;
    const double even_share = 1.0 / (most_odd + 1);
    const double share =
        rules.shares.empty() ? even_share : 0.2 * even_share + 0.8 * (b < length(rules.shares) ? rules.shares[b] : 0);
    // Each variable more takes about three times as long, so the last size that is tried is the first that is dear.
    for (std::uint64_t work = 0; a < 22 && static_cast<double>(work) < 1e9 * seconds * share;) {
      ++a;
      work = 0;
      for (const int column : {counted.front(), counted[counted.size() / 2], counted.back()}) {
        ColumnSearch search(w, column, rules, nullptr);
        search.count_sets(b, 0, a);
        work += search.cost.work;
      }
    }
    // With an even weight throughout, no set has an odd number of odd checks.
    rules.reach.push_back(b % 2 == 1 && graph.column_weight().value_or(1) % 2 == 0 ? 0 : a);
  }
  rules.offset = rules.reach[2] * rules.per_variable + 2 * rules.per_odd_check;
}

}  // namespace trapfree
