#include "trapfree/study/reproduce.hpp"

#include <nlohmann/json.hpp>

#include "cli/code_options.hpp"
#include "cli/design_options.hpp"
#include "cli/flag_names.hpp"
#include "trapfree/base/files.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_reproduce(Invocation& call) {
  const Arguments& args = call.args;
  if (args.has("time-limit"))
    refuse("--time-limit: reproduce compares only whole results; lower --depth, or stop it with a signal and resume");
  ReproduceRequest request{.seed = call.seed()};
  const int depth = args.choice("depth", {"tables", "quick", "deep"});
  request.curves = depth > 0;
  if (depth == 2) {
    request.work_per_point *= 10'000;
    request.max_errors *= 2;
  }
  if (request.curves) request.work_per_point *= args.real("effort", 1e-9, 1e3);
  if (args.has("mackay")) request.mackay = load_code(call, args.text("mackay"));
  if (args.has("margulis")) request.margulis = load_code(call, args.text("margulis"));
  Json result = reproduce(call.begin_jobs(Invocation::Output::directory), request);
  result["command"] = args.command_line();
  use_flags(result);
  call.on_master([&] {
    write_file(call.out_path("results.json"), json_text(result));
    write_report(call, call.out_path("report.html"), "arXiv 1008.4177, recomputed", {result});
  });
  call.log.info("wrote results.json and report.html to " + args.text("out"));
  return call.finish(result);
}

}  // namespace

Command reproduce_command() {
  return {
      "reproduce",
      "",
      "recomputes the tables, examples and curves of the paper beside its printed values",
      "trapfree reproduce --depth tables --out paper",
      {{"depth", "NAME", "tables (no curves), quick (minutes) or deep (for a cluster)", "quick"},
       {"effort", "X", "multiply the frames of each point by this, as for a trial of a deep run", "1", Option::budget},
       {"mackay", "CODE", "MacKay's code of length 4095, which the paper does not print"},
       {"margulis", "CODE", "the Margulis code, likewise"},
       {"out", "DIR", "where the results and the report go", "", Option::presents}},
      run_reproduce};
}

}  // namespace trapfree::cli
