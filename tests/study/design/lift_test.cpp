#include <cmath>

#include "construct/lift_cost.hpp"
#include "study/design/shapes.hpp"
#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/code/encoder.hpp"
#include "trapfree/code/girth.hpp"
#include "trapfree/study/design.hpp"

namespace trapfree::test {

TEST_CASE("the costs of a lift's columns add up to the cost of all its sets", "[study]") {
  int counted = 0;
  for_all_seeds(25, [&](Random& random) {
    const Protograph base = Protograph::parse("1 1 1 0\n1 1 0 1\n0 1 1 1\n");
    BlockMatrix w = base.random_lift(Group::product({4}), random);
    while (girth(w.lift()) == 4) w = base.random_lift(Group::product({4}), random);
    const LiftRules rules{
        .punctured = {1}, .offset = 3, .per_variable = 0.9, .per_odd_check = 1.3, .reach = {9, 7, 8, 5}};
    double expected = 0;
    for (const PlainSet& set : all_subsets(w.lift(), 9)) {
      if (!set.connected || !set.elementary || !set.leafless || set.b > 3 || length(set.variables) > rules.reach[set.b])
        continue;
      const auto sent = std::ranges::count_if(set.variables, [](int v) { return v / 4 != 1; });
      expected += std::exp(3 - 0.9 * static_cast<double>(sent) - 1.3 * set.b) / 4;
      ++counted;
    }
    double total = 0;
    for (int column = 0; column < 4; ++column) total += column_cost(w, column, rules, nullptr, nullptr).shared;
    RC_ASSERT(std::abs(total - expected) <= 1e-9 * expected);
  });
  CHECK(counted > 100);
}

TEST_CASE("a lift keeps its base, with zero blocks, double edges and puncturing, and meets its constraints",
          "[study]") {
  Protograph base = Protograph::parse("0 0 1 0 2\n1 1 0 1 3\n1 2 0 2 1\n");
  base.punctured = {4};
  cluster::Runner runner;
  const Constraints constraints{.girth = 6, .min_distance = 6, .forbidden = {SetSelector::parse("a<=5,b<=2")}};
  const Construction made = lift_protograph(runner, base, Group::product({64}), constraints, {});
  CHECK(made.reached);
  CHECK(verify(runner, Subject(made.code), constraints).holds());
  CHECK(Protograph::of(made.code).edges == base.edges);
  CHECK(made.code.transmitted() == 256);

  const Construction missed = lift_protograph(runner, base, Group::product({5}), {.girth = 8}, {.attempts = 3});
  CHECK_FALSE(missed.reached);
  CHECK(missed.code.origin.constraints.empty());
  CHECK_REFUSED(lift_protograph(runner, base, Group::product({2}), {}, {}), "3 edges");
}

TEST_CASE("every shape has the length, the rate and the weights that were asked for", "[study]") {
  for_all_seeds(30, [](Random& random) {
    const FloorGoal goal{.length = between(random, 400, 2000),
                         .rate = 0.3 + 0.5 * random.uniform(),
                         .max_column_weight = between(random, 3, 5)};
    for (const auto& [base, size] : shapes_for(goal)) {
      const TannerGraph graph = base.random_lift(Group::product({size}), random).lift();
      RC_ASSERT(std::abs(graph.variables() - goal.length) <= 0.02 * goal.length);
      RC_ASSERT(1.0 * dimension(graph) / graph.variables() >= goal.rate - 0.01);
      RC_ASSERT(graph.max_column_weight() <= goal.max_column_weight);
    }
  });
  CHECK_REFUSED(shapes_for({.length = 50, .rate = 0.9}), "lower the rate");
}

TEST_CASE("a replacement keeps the base and the columns named, and fails less than a poor original", "[study][slow]") {
  Random random(2);
  const Protograph base = Protograph::parse("1 1 1 1 1 0\n1 1 1 1 1 1\n1 1 1 1 0 1\n");
  const Group group = Group::product({20});
  Code original = base.code_of(base.random_lift(group, random));
  while (girth(original.graph) != 6) original = base.code_of(base.random_lift(group, random));
  cluster::Runner runner;
  const Design made =
      design(runner, {.wanted = {.group = group},
                      .census = {.sets = {{SetSelector::up_to(4, 2)}}},
                      .simulation = {.channel = ChannelKind::awgn, .decoder = {.iterations = 20}, .max_frames = 1000},
                      .base = base,
                      .goal = FloorGoal{.original = original, .kept_columns = {4, 5}, .point = 8, .work_seconds = 2}});
  const Code& code = made.construction.code;
  CHECK(made.construction.verdict.holds());
  CHECK(Protograph::of(code).edges == base.edges);
  CHECK(dimension(code.graph) == dimension(original.graph));
  for (const int kept : {4, 5}) CHECK(blocks_of(code).columns[kept] == blocks_of(original).columns[kept]);
  const FloorComparison comparison = made.comparison.value_or(FloorComparison{original});
  CHECK(comparison.own.points.at(0).interval.high < comparison.other.points.at(0).interval.low);
  CHECK(comparison.waterfall_ratio < 1.5);
}

}  // namespace trapfree::test
