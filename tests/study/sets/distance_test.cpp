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

}  // namespace trapfree::test
