#include "trapfree/study/distance.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/base/limits.hpp"

namespace trapfree::cli {
namespace {

ExitStatus bound_from_above(Invocation& call, const Subject& subject) {
  LightWordRequest request{.seed = call.seed()};
  request.trials =
      call.args.has("trials") ? call.args.count("trials") : (call.args.has("time-limit") ? INT64_MAX : 3000);
  if (!call.args.has("trials") && !call.args.has("time-limit") && !call.args.has("max-weight")) request.hits = 12;
  if (call.args.has("max-weight")) request.stop_at = call.args.integer("max-weight", 1, limits::nodes);
  cluster::Runner& runner = call.begin_jobs();
  const bool is_punctured = !subject.code.punctured.empty();
  if (is_punctured) runner.set_time_limit(time_limit_of(call.args) / 2);
  const LightWords whole = find_light_words(runner, subject, request);
  if (is_punctured) runner.set_time_limit(time_limit_of(call.args) / 2);
  request.only_sent = true;
  return call.finish(to_result(subject.code, whole, is_punctured ? find_light_words(runner, subject, request) : whole));
}

ExitStatus run_distance(Invocation& call) {
  const Code code = load_code(call, call.args.operands()[0]);
  const Subject subject(code, !call.args.has("no-symmetry"));
  if (call.args.choice("method", {"exact", "random"}) == 1) return bound_from_above(call, subject);
  if (!call.args.has("max-weight")) {
    const auto [whole, sent] = close_in_on_distance(call.begin_jobs(), subject, call.seed());
    return call.finish(to_result(code, whole, sent));
  }
  const int max_weight = call.args.integer("max-weight", 1, limits::codeword_weight);
  cluster::Runner& runner = call.begin_jobs();
  const Spectrum whole = find_spectrum(runner, subject, max_weight);
  return call.finish(
      to_result(code, whole, code.punctured.empty() ? whole : find_sent_spectrum(runner, subject, max_weight)));
}

}  // namespace

Command distance_command() {
  return {"distance",
          "CODE",
          "finds or bounds the minimum distance, and counts the lightest codewords",
          "trapfree distance c1 --max-weight 18",
          concatenated(
              {{{"max-weight", "W",
                 "count the codewords up to this weight (default: close in on the distance); random: stop at "
                 "one this light"},
                {"method", "NAME", "exact, or random information sets for an upper bound", "exact"},
                {"trials", "N",
                 "random: the information sets to try (default: until 12 agree, up to 3000; endless with --time-limit)",
                 "", Option::budget}},
               subject_options()}),
          run_distance};
}

}  // namespace trapfree::cli
