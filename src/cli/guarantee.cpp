#include "trapfree/study/guarantee.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_guarantee(Invocation& call) {
  const Arguments& args = call.args;
  const Code code = load_code(call, args.operands()[0]);
  const bool find_largest = !args.has("weight");
  const GuaranteeRequest request{.decoder = read_decoder(call, args),
                                 .points = read_points(args),
                                 .weight = args.integer(find_largest ? "max-weight" : "weight", 1, 64),
                                 .find_largest = find_largest,
                                 .witnesses = args.integer("witnesses", 0, 1'000'000)};
  const Subject subject(code, !args.has("no-symmetry"));
  return call.finish(to_result(code, find_guarantee(call.begin_jobs(), subject, request)));
}

}  // namespace

Command guarantee_command() {
  return {"guarantee",
          "CODE",
          "decodes every error pattern of a weight, or finds the largest weight that is always corrected",
          "trapfree guarantee tanner155 --decoder gallager-a --weight 3",
          concatenated({{{"weight", "W", "decode the patterns of this weight (default: go up until one fails)"},
                         {"max-weight", "W", "without --weight: go up to this at most", "8"},
                         {"points", "POINTS", "for soft decoders: the crossover probabilities"},
                         {"witnesses", "N", "show up to this many failing patterns", "5"}},
                        decoder_options(),
                        subject_options()}),
          run_guarantee};
}

}  // namespace trapfree::cli
