#include "study/patterns/harm_patterns.hpp"

#include <algorithm>
#include <unordered_map>

#include "study/sets/set_job.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

/// For each set found, notes "BY PATTERN" for each `by` entry that takes it and each pattern that lies inside it.
SetCollector generation_marker(const Subject& subject, const HarmRequest& request,
                               const std::vector<HarmPattern>& patterns) {
  Mask sizes = 0;
  for (const auto& pattern : patterns) sizes |= Mask{1} << pattern.leader.size();
  auto selected = std::make_shared<std::unordered_map<const Type*, std::vector<int>>>();
  return {[&, sizes, selected, weight = subject.code.graph.column_weight().value_or(3)](const FoundSet& set,
                                                                                        cluster::Tally& tally) {
    const auto [entry, is_new] = selected->try_emplace(set.type);
    auto& entries = entry->second;
    for (int i = 0; is_new && i < length(request.by); ++i) {
      if (request.by[i].selects(*set.type, weight)) entries.push_back(i);
    }
    const Shape shape = shape_of(subject.code.graph, set.variables);
    Variables inside;
    for_each_bit(sizes, [&](int size) {
      for (Mask part = (Mask{1} << size) - 1; part <= shape.all(); part = next_with_as_many_bits(part)) {
        if (!shape.is_leafless(part)) continue;
        inside.clear();
        for_each_bit(part, [&](int i) { inside.push_back(set.variables[i]); });
        const Variables leader = subject.symmetry.leader(inside);
        const auto found = std::ranges::lower_bound(patterns, leader, {}, &HarmPattern::leader);
        if (found == patterns.end() || found->leader != leader) continue;
        for (const int i : entries) tally.counts[fmt::format("in {} {}", i, found - patterns.begin())] = 1;
      }
    });
    return true;
  }};
}

}  // namespace

std::optional<std::vector<HarmPattern>> partition_patterns(cluster::Runner& runner, const Subject& subject,
                                                           const HarmRequest& request) {
  const auto listed = runner.run(
      set_job(runner, subject, SetQuery{{request.pattern}}, "patterns " + request.pattern.text(), orbit_lister));
  if (!listed.complete) return std::nullopt;
  std::vector<HarmPattern> patterns;
  for (const auto& [type, rows] : listed.total.rows) {
    for (const auto& row : rows)
      patterns.push_back({subject.symmetry.leader(std::span(row).subspan(1)), static_cast<std::uint64_t>(row[0])});
  }
  std::ranges::sort(patterns, {}, &HarmPattern::leader);
  if (patterns.empty() || request.by.empty()) return patterns;

  const auto marked = runner.run(set_job(runner, subject, SetQuery{request.by},
                                         request.pattern.text() + " inside " + query_text({request.by}),
                                         [&] { return generation_marker(subject, request, patterns); }));
  if (!marked.complete) return std::nullopt;
  for (const auto& [key, count] : marked.total.counts_under("in ")) {
    const auto numbers = words(key);
    patterns[parse_integer(numbers[1], 0, length(patterns) - 1)].generates |= 1ULL << parse_integer(numbers[0], 0, 63);
  }
  return patterns;
}

std::vector<HarmPattern> split_orbits(const std::vector<HarmPattern>& patterns, const Symmetry& group,
                                      const Symmetry& subgroup) {
  if (subgroup.order() == group.order()) return patterns;
  std::vector<HarmPattern> parts;
  for (const HarmPattern& pattern : patterns) {
    for (Variables& set : group.orbit(pattern.leader)) {
      if (const std::uint64_t size = subgroup.orbit_size_if_leader(set); size > 0)
        parts.push_back({std::move(set), size, pattern.generates});
    }
  }
  std::ranges::sort(parts, {}, &HarmPattern::leader);
  return parts;
}

std::vector<SetSelector> successor_classes(const TannerGraph& graph, const SetSelector& pattern) {
  const SetRange size = enclosing_range({pattern});
  const bool from_ontology = follows_ontology(graph, {{SetSelector::up_to(size.max_a + 1, 0)}});
  const TypeFamily family = TypeFamily::of(graph);
  std::vector<SetSelector> classes;
  for (int a = size.max_a + 1; a <= std::min(size.max_a + 4, from_ontology ? family.numbered_size() : 24); ++a) {
    for (int b = 0; b < size.max_b && classes.size() < 64; ++b) {
      SetSelector sets = SetSelector::of_class(a, b);
      if (from_ontology) {
        const auto successors = selected_types({{sets.ranges, pattern.ranges}}, family);
        if (successors.empty()) continue;
        if (successors.size() == 1) sets = SetSelector::parse(successors[0]->name);
      } else if (graph.column_weight() && (a * family.weight - b) % 2 != 0) {
        continue;
      }
      classes.push_back(sets);
    }
  }
  return classes;
}

}  // namespace trapfree
