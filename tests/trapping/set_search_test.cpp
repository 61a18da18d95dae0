#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "trapfree/trapping/set_search.hpp"

#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/construct/baselines.hpp"
#include "trapfree/trapping/set_properties.hpp"
#include "trapping/branch_search.hpp"

namespace trapfree::test {
namespace {

/// The searches prune differently for the two cuts.
SetSearch::Cut some_cut(Random& random) { return random.chance(0.7) ? SetSearch::Cut::pieces : SetSearch::Cut::sliced; }

/// Every set that a search stands for, sorted; a set that is found twice is there twice.
std::vector<Variables> sets_found(const SetSearch& search, const Symmetry& symmetry) {
  std::vector<Variables> sets;
  search.run([&](const FoundSet& set) {
    const auto orbit = symmetry.orbit(set.variables);
    RC_ASSERT(orbit.size() == set.orbit_size);
    sets.insert(sets.end(), orbit.begin(), orbit.end());
    return true;
  });
  std::ranges::sort(sets);
  return sets;
}

std::vector<Variables> sets_where(const TannerGraph& graph, int max_a,
                                  const std::function<bool(const PlainSet&)>& wanted) {
  std::vector<Variables> sets;
  for (const PlainSet& set : all_subsets(graph, max_a)) {
    if (wanted(set)) sets.push_back(set.variables);
  }
  std::ranges::sort(sets);
  return sets;
}

Symmetry some_symmetry(const Code& code, Random& random) {
  if (random.chance(0.5)) return Symmetry::of(code);
  return code.w ? Symmetry::translations(*code.w) : Symmetry::none(code.graph.variables());
}

}  // namespace

TEST_CASE("a search finds each set of brute force exactly once", "[trapping]") {
  for_all_seeds(150, [](Random& random) {
    const Code code = random_small_code(random);
    const Symmetry symmetry = some_symmetry(code, random);
    const int max_a = between(random, 3, 7);
    const int max_b = between(random, 0, 7);
    const SetQuery query{
        {SetSelector::up_to(max_a, max_b)}, random.chance(0.3), random.chance(0.3), random.chance(0.3)};
    const auto expected = sets_where(code.graph, max_a, [&](const PlainSet& set) {
      return set.connected && (set.has_cycle || query.trees) && set.b <= max_b &&
             (set.leafless || query.leaves || query.trees) && (set.elementary || query.non_elementary);
    });
    RC_ASSERT(sets_found(SetSearch::for_sets(code.graph, symmetry, query, some_cut(random)), symmetry) == expected);
  });
}

TEST_CASE("growing along the ontology agrees with branching on larger graphs", "[trapping]") {
  for_all_seeds(12, [](Random& random) {
    const int weight = between(random, 3, 5);
    const auto graph = random_regular_code({30, weight * weight * 2 + 4, weight}, {.girth = 6}, random.bits());
    const Code code = graph && random.chance(0.6) ? Code(*graph) : Code(array_code(Group::parse("GF(8)"), weight, 4));
    const Symmetry symmetry = some_symmetry(code, random);
    const SetQuery query{{SetSelector::up_to(weight == 3 ? 9 : 6, 3 * weight - 5)}};
    RC_ASSERT(follows_ontology(code.graph, query));
    const auto expected = sets_found(SetSearch::by_branching(code.graph, symmetry, query), symmetry);
    RC_ASSERT(sets_found(SetSearch::for_sets(code.graph, symmetry, query, some_cut(random)), symmetry) == expected);
    RC_ASSERT(sets_found(SetSearch::by_branching(code.graph, symmetry, query, SetSearch::Cut::pieces), symmetry) ==
              expected);
  });
}

TEST_CASE("a codeword search finds those of brute force, connected or not", "[trapping]") {
  for_all_seeds(40, [](Random& random) {
    const Code code = random.chance(0.5) ? random_small_code(random) : Code(random_graph(random, 13, 7, 1, 3));
    const Symmetry symmetry = some_symmetry(code, random);
    const auto codewords = sets_where(code.graph, 8, [](const PlainSet& set) { return set.b == 0; });
    int distance = 9;
    for (const auto& word : codewords) distance = std::min(distance, length(word));
    for (int weight = 1; weight <= 8; ++weight) {
      std::vector<Variables> expected;
      std::ranges::copy_if(codewords, std::back_inserter(expected),
                           [&](const auto& word) { return length(word) == weight; });
      RC_ASSERT(sets_found(SetSearch::for_codewords(code.graph, symmetry, weight, distance, some_cut(random)),
                           symmetry) == expected);
    }
  });
}

TEST_CASE("the sharper bounds lose no set of a sparse irregular graph", "[trapping]") {
  for_all_seeds(10, [](Random& random) {
    std::vector<int> weights(60);
    for (int& weight : weights) weight = between(random, 2, 5);
    const Code code(irregular_peg_code(weights, between(random, 34, 44), {}, random.bits())
                        .value_or(random_graph(random, 9, 6, 2, 3)));
    const Symmetry symmetry = Symmetry::none(code.graph.variables());
    const SetQuery query{{SetSelector::up_to(8, between(random, 1, 4))}, random.chance(0.3), random.chance(0.3)};
    RC_ASSERT(sets_found(SetSearch::for_sets(code.graph, symmetry, query, SetSearch::Cut::pieces), symmetry) ==
              sets_found(SetSearch::for_sets(code.graph, symmetry, query), symmetry));
  });
}

TEST_CASE("pieces of any size together find what the whole search finds", "[trapping]") {
  int splits = 0;
  for_all_seeds(40, [&](Random& random) {
    const TannerGraph graph = random_graph(random, 30, 18, 2, 4);
    const Incidence incidence(graph, false);
    BranchSearch search(incidence, {.max_a = 7, .max_b = 3, .overlap = graph.max_column_weight()}, nullptr);
    std::multiset<Variables> sets;
    const auto keep = [&](std::span<const int> set) {
      sets.emplace(set.begin(), set.end());
      return true;
    };
    search.search(0, {}, keep);
    const std::multiset<Variables> whole = std::exchange(sets, {});
    for (std::vector<std::vector<int>> places(1); !places.empty(); ++splits) {
      const std::vector<int> place = std::move(places.back());
      places.pop_back();
      Splitter splitter(place, between(random, 1, 20), places);
      search.search(0, Slice(splitter), keep);
    }
    RC_ASSERT(sets == whole);
  });
  CHECK(splits > 400);
}

TEST_CASE("absorbing and fixed sets follow their definitions", "[trapping]") {
  for_all_seeds(20, [](Random& random) {
    const Code code = random_small_code(random);
    SetJudge judge(code.graph);
    for (const PlainSet& set : all_subsets(code.graph, 4)) {
      const SetProperties properties = judge.judge(set.variables);
      RC_ASSERT(properties.absorbing == set.absorbing && properties.fixed == set.fixed);
    }
  });
}

}  // namespace trapfree::test
