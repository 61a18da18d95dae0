#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_inspect(Invocation& call) {
  const Code code = load_code(call, call.args.operands()[0]);
  call.begin();
  return call.finish(inspection(code));
}

}  // namespace

Command inspect_command() {
  return {
      "inspect",   "CODE", "shows a code's size, true rank, girth and W", "trapfree inspect c4", code_file_options(),
      run_inspect, false};
}

}  // namespace trapfree::cli
