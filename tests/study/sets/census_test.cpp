#include "trapfree/study/census.hpp"

#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/study/construction.hpp"
#include "trapfree/study/distance.hpp"
#include "trapfree/study/ontology.hpp"

namespace trapfree::test {
namespace {

Census census_of(const Code& code, std::string_view sets, int max_cycle = 0, bool everything = false,
                 bool symmetry = true) {
  cluster::Runner runner;
  return take_census(runner, Subject(code, symmetry),
                     {{{SetSelector::parse(sets)}, everything, everything}, max_cycle});
}

std::string counts_of(const Census& census, std::string_view names) {
  std::vector<std::uint64_t> counts;
  for (const auto name : words(names)) counts.push_back(census.count(name));
  return join(counts, " ");
}

std::string spectrum_of(std::string_view name, int max_weight) {
  cluster::Runner runner;
  const Code code = named(name);
  const Spectrum spectrum = find_spectrum(runner, Subject(code), max_weight);
  CHECK(odd_checks(code.graph, spectrum.witness).empty());
  std::string text;
  for (const auto& [weight, count] : spectrum.weights) text += fmt::format("{}:{} ", weight, count);
  return text;
}

}  // namespace

TEST_CASE("the paper's codes have their 8-cycles", "[study]") {
  for (const auto& [name, cycles] : {std::pair{"c1", 620U},
                                     {"c2", 17066},
                                     {"c3", 16483},
                                     {"c4", 15876},
                                     {"c5", 82712},
                                     {"c6", 28258},
                                     {"c7", 40440}}) {
    const Census census = census_of(named(name), "4-4", 8);
    CHECK(census.cycles.back().count == cycles);
    CHECK(census.count("(4,4)") == cycles);
  }
}

TEST_CASE("the typed censuses equal the reference, with and without symmetry", "[study]") {
  constexpr std::string_view types =
      "(5,3){2} (6,2){1} (6,4){1} (6,4){2} (7,3){1} (7,3){2} (7,3){3} (8,2){1} (8,2){2} (8,2){3} (8,2){4} (8,2){5}";
  CHECK(counts_of(census_of(named("tanner155"), "a<=8,b<=4", 0, false, false), types) ==
        "155 0 0 930 930 0 0 0 465 0 0 0");
  CHECK(counts_of(census_of(named("c2"), "a<=8,b<=3, 6-4"), types) ==
        "1590 424 85065 63918 6254 7420 16430 1166 901 1537 2544 1855");
  CHECK(counts_of(census_of(named("c3"), "a<=8,b<=3, 6-4"), types) ==
        "901 0 80613 66939 5035 6148 15158 0 1060 1219 2597 901");
  CHECK(census_of(named("c1"), "5-3").types.empty());
  CHECK(counts_of(census_of(named("c4"), "a<=8,b<=3"), "(6,2) (8,2) (5,3)") == "0 0 648");
  CHECK(counts_of(census_of(named("c5"), "a<=8,b<=3"), "(5,3) (8,2) (8,0) (7,3){2} (7,3){3}") == "0 0 0 5486 11605");
}

TEST_CASE("c6 and c7 have only their larger sets", "[study][slow]") {
  const Census c6 = census_of(named("c6"), "a<=10,b<=3");
  CHECK(counts_of(c6, "(9,3) (10,2)") == "15522 398");
  CHECK(c6.classes.front().a == 9);
  const Census c7 = census_of(named("c7"), "a<=10,b<=3");
  CHECK(counts_of(c7, "(9,3) (10,2)") == "4381 0");
  CHECK(c7.classes.size() == 1);
}

TEST_CASE("the Tanner code has its published classes and cycles", "[study][slow]") {
  const Census census = census_of(named("tanner155"), "a<=12,b<=4", 14);
  constexpr std::string_view classes = "(4,4) (5,3) (6,4) (7,3) (8,2) (8,4) (9,3) (10,2) (10,4) (11,3) (12,2) (12,4)";
  CHECK(counts_of(census, classes) == "465 155 930 930 465 5115 1860 1395 29295 6200 930 180885");
  std::string fixed;
  for (const auto& counts : census.classes) fixed += fmt::format("{} ", counts.fixed);
  CHECK(fixed == "0 155 0 0 465 1395 930 1395 17670 5270 930 115320 ");
  std::string cycles;
  for (const auto& cycle : census.cycles) cycles += fmt::format("{} ", cycle.count);
  CHECK(cycles == "0 0 465 3720 22630 156240 ");
  // The published (12,4) count is 363630; docs/errata.md says how the larger one was checked.
  CHECK(counts_of(census_of(named("tanner155"), "a<=12,b<=4", 0, true), classes) ==
        "465 155 2790 930 465 14415 5580 1395 83235 17360 930 368280");
}

TEST_CASE("cycle counts equal those of walking every path", "[study]") {
  for_all_seeds(25, [](Random& random) {
    const Code code = random_small_code(random);
    const int max_length = code.graph.max_column_weight() > 3 ? 8 : 10;
    auto walked = walk_cycles(code.graph, max_length);
    for (const auto& [size, count] : census_of(code, "a<=2,b<=0", max_length).cycles) RC_ASSERT(count == walked[size]);
  });
}

TEST_CASE("the low-weight spectra equal the reference", "[study][slow]") {
  CHECK(spectrum_of("c1", 18) == "14:62 18:186 ");
  CHECK(spectrum_of("c2", 12) == "10:212 12:1537 ");
  CHECK(spectrum_of("c3", 12) == "12:1484 ");
  CHECK(spectrum_of("c4", 12) == "12:216 ");
  CHECK(census_of(named("c4"), "14-0").count("(14,0)") == 648);
  CHECK(spectrum_of("tanner155", 20) == "20:1023 ");
}

TEST_CASE("over GF(2^m) each pair of columns has 2^(m-2) cubes", "[study]") {
  cluster::Runner runner;
  for (const int q : {32, 64}) {
    const Code code =
        construct(runner, {Group::additive(Field(q)), 3, {.girth = 8}, 5}, {Strategy::greedy, 3, 1, true}).code;
    CHECK(census_of(code, "8-0-1").count("(8,0){1}") == 10U * q / 4);
  }
}

TEST_CASE("critical numbers are the paper's", "[study]") {
  for (const auto& [name, critical] : {std::pair{"4-4", 4U}, {"5-3-2", 3}, {"8-0-1", 3}, {"8-0-2", 4}, {"5-5", 5}}) {
    CHECK(inducing_sets(selected_types({SetSelector::parse(name)}, {3, 8})[0]->shape).at(0).size() == critical);
  }
}

}  // namespace trapfree::test
