#include "construct/guard.hpp"

#include <algorithm>
#include <set>

#include "trapfree/base/error.hpp"
#include "trapfree/trapping/isomorphism.hpp"
#include "trapfree/trapping/ontology.hpp"

namespace trapfree {
namespace {

Shape cycle_shape(int size, int weight) {
  Shape cycle{std::vector<int>(size, weight), {}};
  for (int v = 0; v < size; ++v) cycle.checks.push_back(Mask{1} << v | Mask{1} << (v + 1) % size);
  return cycle;
}

bool has_part_among(const Shape& shape, const std::set<std::string>& keys) {
  for (Mask part = 1; part < shape.all(); ++part) {
    if (shape.is_leafless(part) && keys.contains(canonical_key(shape.induced(part)))) return true;
  }
  return false;
}

}  // namespace

void require_guardable(const Constraints& constraints) {
  for (const auto& sets : constraints.forbidden) {
    if (sets.names_type_marked('n') || sets.names_type_marked('x')) {
      refuse("`forbidden`: construction avoids classes and numbered elementary types, and {} is neither", sets.text());
    }
  }
}

GuardRules::GuardRules(const Constraints& constraints, int column_weight, int checks, double row_weight,
                       bool in_block_rows)
    : weight(column_weight), plan(row_weight, checks) {
  require_guardable(constraints);
  const TypeFamily family{weight, std::max(constraints.girth, 6)};
  std::vector<SetSelector> numbered;
  for (const auto& sets : constraints.forbidden) {
    (enclosing_range({sets}).max_a <= family.numbered_size() ? numbered : unnumbered).push_back(sets);
  }
  // A check of degree four brings in four variables and, at girth 8, all their other neighbours.
  const int lightest_non_elementary = family.girth >= 8 ? 4 * weight : 4;
  int heaviest = constraints.min_distance - 1;
  if (weight % 2 == 1) heaviest -= heaviest % 2;
  const int heaviest_planned = std::min({heaviest, family.numbered_size(), 12});
  if (heaviest_planned > 0) numbered.push_back(SetSelector::up_to(heaviest_planned, 0));
  if (heaviest > heaviest_planned || heaviest >= lightest_non_elementary) codeword_weight = heaviest;

  for (int size = 3; 2 * size < family.girth; ++size) forbidden.push_back(cycle_shape(size, weight));
  std::set<std::string> keys;
  for (const Type* type : selected_types(numbered, family)) {
    if ((in_block_rows && !fits_block_rows(type->shape, weight)) || has_part_among(type->shape, keys)) continue;
    keys.insert(canonical_key(type->shape));
    forbidden.push_back(type->shape);
  }

  std::set<std::string> rooted_keys;
  for (const Shape& shape : forbidden) {
    for (int root = 0; root < shape.a(); ++root) {
      Variables order{root};
      for_each_bit(shape.all() & ~(Mask{1} << root), [&](int v) { order.push_back(v); });
      const auto rooted = renumbered(shape.neighbours(), order);
      if (rooted_keys.insert(canonical_graph(rooted, true).key).second) plan.add(rooted, true);
    }
  }
}

Guard::Guard(const GuardRules& rules, int checks, int row_capacity, const CancelFlag* cancel)
    : rules_(rules),
      graph_(checks, row_capacity),
      walker_(graph_, cancel),
      codewords_(graph_, {.max_a = rules.codeword_weight, .codewords = true}, cancel),
      large_sets_(graph_, {enclosing_range(rules.unnumbered).max_a, enclosing_range(rules.unnumbered).max_b}, cancel) {}

bool Guard::is_clean_at(int variable) {
  witness_.clear();
  const auto stop_at = [&](std::span<const int> set) {
    witness_.assign(set.begin(), set.end());
    return false;
  };
  const auto stop_if_forbidden = [&](std::span<const int> set) {
    const Shape shape = shape_of(graph_, set);
    const auto selects = [&](const SetSelector& sets) {
      return sets.has_class(shape.a(), shape.b()) && sets.selects(type_of(shape, rules_.weight), rules_.weight);
    };
    return std::ranges::none_of(rules_.unnumbered, selects) || stop_at(set);
  };
  return walker_.walk(rules_.plan, variable, {},
                      [&](int /*pattern*/, std::span<const int> set) { return stop_at(set); }) &&
         (rules_.codeword_weight == 0 || codewords_.search(variable, {}, stop_at)) &&
         (rules_.unnumbered.empty() || large_sets_.search(variable, {}, stop_if_forbidden));
}

}  // namespace trapfree
