#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/base/files.hpp"
#include "trapfree/study/replay.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_simulate(Invocation& call) {
  const Arguments& args = call.args;
  const Code code = load_code(call, args.operands()[0]);
  SimulationRequest request = read_simulation(call, args);
  if (request.points.empty())
    request.points = default_points(request.channel, 1.0 * dimension(code.graph) / code.transmitted());
  if (args.has("save-failures")) {
    request.saved_failures = args.integer("max-saved", 1, 10'000);
    call.claim_output(args.text("save-failures"));
  }
  const Simulation simulation = simulate(call.begin_jobs(), code, request);
  if (args.has("save-failures"))
    call.on_master([&] { write_file(args.text("save-failures"), format_saved_frames(code, simulation)); });
  return call.finish(to_result(code, simulation));
}

}  // namespace

Command simulate_command() {
  return {"simulate",
          "CODE",
          "measures frame error rates",
          "trapfree simulate tanner155 --channel awgn --points 2:4:0.5 --decoder min-sum --scale 0.75",
          concatenated({simulation_options(),
                        {{"save-failures", "FILE", "keep failed frames here, for 'trapfree replay'"},
                         {"max-saved", "N", "with --save-failures: how many at each point", "10"}},
                        code_file_options()}),
          run_simulate};
}

}  // namespace trapfree::cli
