#include "trapfree/study/distance.hpp"

#include <set>

#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/study/verify.hpp"

namespace trapfree::test {

TEST_CASE("the weights that are sent are those of all subsets, and the distance constrains them", "[study]") {
  int lighter = 0;
  for_all_seeds(60, [&](Random& random) {
    Code code = random_small_code(random);
    const int n = code.graph.variables();
    const int block = code.w && random.chance(0.5) ? code.w->group.order() : 0;
    for (int v = 0; v + 1 < n; ++v) {
      if (block > 0 ? v < block : random.chance(0.25)) code.punctured.push_back(v);
    }
    const auto sent_part = [&](const Variables& word) {
      Variables sent;
      std::ranges::set_difference(word, code.punctured, std::back_inserter(sent));
      return sent;
    };
    std::map<int, std::set<Variables>> words;
    for (const PlainSet& set : all_subsets(code.graph, n)) {
      if (set.b == 0) words[length(sent_part(set.variables))].insert(sent_part(set.variables));
    }
    if (words.empty()) return;

    cluster::Runner runner;
    const Subject subject(code);
    const Spectrum spectrum = find_sent_spectrum(runner, subject, n);
    const int distance = words.begin()->first;
    RC_ASSERT(spectrum.distance == distance);
    RC_ASSERT(!spectrum.witness.empty() && odd_checks(code.graph, spectrum.witness).empty());
    RC_ASSERT(length(sent_part(spectrum.witness)) == distance);
    words.erase(0);
    RC_ASSERT(spectrum.weights.size() == words.size());
    for (const auto& [weight, count] : spectrum.weights) RC_ASSERT(count == words[weight].size());
    RC_ASSERT(verify(runner, subject, {.min_distance = distance}).holds());
    RC_ASSERT(!verify(runner, subject, {.min_distance = distance + 1}).holds());
    lighter += distance < find_spectrum(runner, subject, n, true).distance ? 1 : 0;
  });
  CHECK(lighter > 10);
}

TEST_CASE("random information sets find true codewords, and the bounds close in on the distance", "[study]") {
  for_all_seeds(30, [](Random& random) {
    const Code code = random_small_code(random);
    const Subject subject(code);
    cluster::Runner runner;
    const auto distance = find_spectrum(runner, subject, code.graph.variables(), true).distance;
    if (!distance) return;
    const LightWords found = find_light_words(runner, subject, {.trials = 40, .margin = 2});
    RC_ASSERT(found.orbits.at(0).weight == distance);
    for (const LightWord& word : found.orbits)
      RC_ASSERT(length(word.leader) == word.weight && odd_checks(code.graph, word.leader).empty());
    const DistanceBounds bounds = close_in_on_distance(runner, subject, 1).first;
    RC_ASSERT(bounds.complete && bounds.lower == distance && bounds.upper == distance);
  });
}

TEST_CASE("they find the lightest words of the short standard codes", "[study][slow]") {
  cluster::Runner runner;
  for (const auto& [name, weight, count] : {std::tuple{"wimax-576-288", 13, 24U},
                                            {"wifi-648-540", 8, 54},
                                            {"wifi-648-324", 15, 27},
                                            {"ccsds-128-64", 14, 16}}) {
    const Code code = named(name);
    std::uint64_t words = 0;
    for (const LightWord& word : find_light_words(runner, Subject(code), {}).orbits)
      words += word.weight == weight ? word.orbit_size : 1000;
    CHECK(words == count);
  }
}

}  // namespace trapfree::test
