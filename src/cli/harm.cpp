#include "trapfree/study/harm.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_harm(Invocation& call) {
  const Arguments& args = call.args;
  const Code code = load_code(call, args.operands()[0]);
  const HarmRequest request{.pattern = args.get("pattern", SetSelector::parse),
                            .by = args.get_each("by", SetSelector::parse),
                            .points = read_points(args),
                            .decoder = read_decoder(call, args),
                            .listed_failures = args.integer("list-failures", 0, 1'000'000)};
  const Subject subject(code, !args.has("no-symmetry"));
  return call.finish(to_result(code, measure_harm(call.begin_jobs(), subject, request)));
}

}  // namespace

Command harm_command() {
  return {"harm",
          "CODE",
          "finds which trapping sets are harmful, by decoding smaller sets as error patterns",
          "trapfree harm c2 --pattern 4-4 --by 5-3-2 --by 6-2-1 --by 8-2 --by 10-0",
          concatenated({{{"pattern", "SETS", "the sets to decode as error patterns on the BSC"},
                         {"by", "SETS", "group the patterns by whether they lie in these (default: their successors)",
                          "", Option::repeats},
                         {"points", "POINTS", "the crossover probabilities (default 0.0001:0.025:0.0001)"},
                         {"list-failures", "N", "list up to this many failing patterns, and what each ended in", "0"}},
                        decoder_options(),
                        subject_options()}),
          run_harm};
}

}  // namespace trapfree::cli
