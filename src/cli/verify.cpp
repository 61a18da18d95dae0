#include "trapfree/study/verify.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_verify(Invocation& call) {
  const Code code = load_code(call, call.args.operands()[0]);
  const Constraints constraints = read_constraints(call.args);
  if (constraints.empty()) refuse("verify needs --girth, --min-distance, --forbid or --profile");
  const Subject subject(code, !call.args.has("no-symmetry"));
  const Verdict verdict = verify(call.begin_jobs(), subject, constraints);
  return call.finish(to_result(code, verdict), verdict.holds() ? done : not_met);
}

}  // namespace

Command verify_command() {
  return {"verify",
          "CODE",
          "proves that a code satisfies constraints, or gives a witness",
          "trapfree verify c3 --profile c3",
          concatenated({constraint_options(), subject_options()}),
          run_verify};
}

}  // namespace trapfree::cli
