#include <array>

#include "code/bit_rows.hpp"
#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/code/encoder.hpp"
#include "trapfree/code/girth.hpp"
#include "trapfree/code/symmetry.hpp"

namespace trapfree::test {

TEST_CASE("the named codes have their lengths, dimensions and girth", "[code]") {
  for (const auto& [name, n, k] : {std::tuple{"c1", 155, 64},
                                   {"c2", 530, 373},
                                   {"c3", 530, 373},
                                   {"c4", 810, 569},
                                   {"c5", 3165, 2534},
                                   {"c6", 2388, 1793},
                                   {"c7", 4381, 3372},
                                   {"tanner155", 155, 64}}) {
    const Code code = named(name);
    CHECK(code.graph.variables() == n);
    CHECK(dimension(code.graph) == k);
    CHECK(girth(code.graph) == 8);
  }
}

TEST_CASE("three full block rows have rank 3q - 2 only for odd q", "[code]") {
  for (const auto& [q, rank] : {std::pair{7, 19}, {9, 25}, {25, 73}, {8, 19}, {16, 42}}) {
    CHECK(q * q - dimension(array_code(Group::additive(Field(q)), 3, q).lift()) == rank);
  }
}

TEST_CASE("sparse elimination gives the true rank and systematic codewords", "[code]") {
  for_all_seeds(60, [](Random& random) {
    const int checks = between(random, 6, 160);
    const TannerGraph graph =
        random_graph(random, between(random, 5, 200), checks, between(random, 0, 4), random.chance(0.2) ? checks : 4);
    const Encoder encoder(graph);
    RC_ASSERT(encoder.dimension() == graph.variables() - plain_rank(graph));
    std::vector<std::uint8_t> data(encoder.dimension());
    for (auto& bit : data) bit = random.below(2);
    const auto word = encoder.encode(data);
    Variables ones;
    for (int v = 0; v < graph.variables(); ++v) ones.insert(ones.end(), word[v], v);
    RC_ASSERT(odd_checks(graph, ones).empty());
    for (int i = 0; i < length(data); ++i) RC_ASSERT(word[encoder.information()[i]] == data[i]);
  });
}

TEST_CASE("the girth is the shortest closed walk, and its witness a cycle", "[code]") {
  for_all_seeds(150, [](Random& random) {
    const TannerGraph graph = random_graph(random, 12, between(random, 8, 24), 1, 3);
    const auto cycles = walk_cycles(graph, 24);
    RC_ASSERT(girth(graph).value_or(0) == (cycles.empty() ? 0 : cycles.begin()->first));
    if (!cycles.empty()) RC_ASSERT(describe(graph, shortest_cycle(graph)).has_cycle);
  });
}

TEST_CASE("the cross constraint holds exactly when there is no 4-cycle", "[code]") {
  for_all_seeds(120, [](Random& random) {
    Group group = Group::parse(std::array{"GF(9)", "GF(8)*", "Z2xZ4"}[random.below(3)]);
    if (random.chance(0.3)) group = Group::latin(group.square());
    const BlockMatrix w = random_w(random, group, 3, 3, 0.1);
    RC_ASSERT(satisfies_cross_constraint(w) == (girth(w.lift()) != 4));
  });
}

TEST_CASE("U may be typed as powers of the primitive element", "[code]") {
  CHECK(bordered(parse_w(Group::parse("GF(31)"), "1 a^5 α^15 a^{23}; a^16, a^4, a^24, a^12")).lift() ==
        named("c1").graph);
  CHECK_REFUSED(parse_w(Group::parse("Z5"), "0 1\n0 5"), "line 2: '5'");
}

TEST_CASE("the symmetry of a plain graph is found, and orbits have their true sizes", "[code]") {
  CHECK(Symmetry::of(Code(named("tanner155").graph)).order() == 465);
  for_all_seeds(40, [](Random& random) {
    const Code code = random_small_code(random);
    const Symmetry symmetry = code.w && random.chance(0.5) ? Symmetry::translations(*code.w) : Symmetry::of(code);
    const auto sets = all_subsets(code.graph, 3);
    std::uint64_t covered = 0;
    for (const PlainSet& set : sets) {
      const auto orbit = symmetry.orbit(set.variables);
      RC_ASSERT(symmetry.leader(set.variables) == orbit[0]);
      RC_ASSERT(describe(code.graph, orbit.back()).b == set.b);
      covered += symmetry.orbit_size_if_leader(set.variables);
    }
    RC_ASSERT(covered == sets.size());
  });
}

TEST_CASE("the rank of dense rows is that of plain elimination", "[code]") {
  for_all_seeds(40, [](Random& random) {
    const int checks = between(random, 20, 150);
    const TannerGraph graph = random_graph(random, between(random, 1, 200), checks, 1, random.chance(0.5) ? 2 : 20);
    std::vector rows(checks, std::vector<std::uint64_t>((graph.variables() + 63) / 64));
    for (int check = 0; check < checks; ++check) {
      for (const int v : graph.variables_of(check)) rows[check][v / 64] |= 1ULL << (v % 64);
    }
    RC_ASSERT(dense_rank(rows) == plain_rank(graph));
  });
}

}  // namespace trapfree::test
