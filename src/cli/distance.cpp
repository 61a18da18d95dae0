#include "trapfree/study/distance.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/base/limits.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_distance(Invocation& call) {
  const Code code = load_code(call, call.args.operands()[0]);
  const int max_weight = call.args.integer("max-weight", 1, limits::codeword_weight);
  const Subject subject(code, !call.args.has("no-symmetry"));
  cluster::Runner& runner = call.begin_jobs();
  const Spectrum whole = find_spectrum(runner, subject, max_weight);
  return call.finish(
      to_result(code, whole, code.punctured.empty() ? whole : find_sent_spectrum(runner, subject, max_weight)));
}

}  // namespace

Command distance_command() {
  return {"distance",
          "CODE",
          "finds the exact minimum distance and counts the lightest codewords",
          "trapfree distance c1 --max-weight 18",
          concatenated({{{"max-weight", "W", "count the codewords up to this weight"}}, subject_options()}),
          run_distance};
}

}  // namespace trapfree::cli
