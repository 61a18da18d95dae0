#include <nlohmann/json.hpp>

#include "support/checks.hpp"
#include "support/graphs.hpp"
#include "trapfree/decode/decoder_kind.hpp"
#include "trapfree/report/table.hpp"
#include "trapfree/study/floor.hpp"
#include "trapfree/study/guarantee.hpp"
#include "trapfree/study/harm.hpp"
#include "trapfree/study/simulation.hpp"

namespace trapfree::test {

TEST_CASE("FAID and GDBF have their reference error rates", "[study][slow]") {
  cluster::Runner runner;
  const Code code = named("tanner155");
  const auto fer = [&](const DecoderSettings& decoder, double point) {
    return simulate(runner, code, {.points = {point}, .decoder = decoder, .max_errors = 1500}).points[0].fer();
  };
  CHECK(fer(decoder_named("faid"), 0.06) == Approx(3.2e-2).epsilon(0.1));
  CHECK(fer(decoder_named("faid"), 0.04) == Approx(1.5e-3).epsilon(0.1));
  CHECK(fer(decoder_named("gdbf"), 0.02) == Approx(4.5e-3).epsilon(0.1));
  CHECK(fer(decoder_named("gdbf"), 0.04) == Approx(5.3e-2).epsilon(0.1));
  CHECK(fer({.algorithm = Algorithm::gdbf, .parameters = {{"flip-chance", "0.7"}}}, 0.04) < 0.04);
}

TEST_CASE("D0 corrects five errors on the Tanner code within 15 iterations", "[study][slow]") {
  cluster::Runner runner;
  const Code code = named("tanner155");
  const WeightOutcome five =
      decode_all_patterns(runner, Subject(code), {.decoder = {Algorithm::faid, 15}, .weight = 5});
  CHECK(five.patterns == 698'526'906);
  CHECK(five.failures == 0);
}

TEST_CASE("a registered decoder gives what the one behind it gives, in every study", "[study]") {
  const DecoderSettings built_in{.algorithm = Algorithm::min_sum, .iterations = 10, .bits = 4};
  const auto make = [&](const Code& code, const DecoderSettings& /*own*/) { return make_decoder(code, built_in); };
  const DecoderSettings own = register_decoder({.name = "borrowed", .make = make});
  CHECK_REFUSED(register_decoder({.name = "spa", .make = make}), "`name`");
  cluster::Runner runner;
  const Code code = named("g8-65");
  const Subject subject(code);
  const auto harm = [&](const DecoderSettings& decoder) {
    return measure_harm(runner, subject, {.pattern = SetSelector::of_class(4, 4), .points = {0.1}, .decoder = decoder})
        .groups.at(0)
        .success;
  };
  CHECK(harm(own) == harm(built_in));
  const Simulation measured = simulate(runner, code, {.points = {0.02}, .decoder = built_in, .max_errors = 1000});
  const Floor floor = estimate_floor(runner, subject, {.points = {0.02}, .decoder = own});
  CHECK(floor.points.at(0).fer == Approx(measured.points[0].fer()).epsilon(0.3));
  Json stored = to_result(code, floor);
  stored["decoder"]["name"] = "unknown here";
  CHECK_THAT(report::tables_of(stored).at(0).title, Catch::Contains("unknown here"));
  CHECK_REFUSED(simulate(runner, code, {.points = {0.1}, .decoder = decoder_named("peeling")}), "erasures");
}

}  // namespace trapfree::test
