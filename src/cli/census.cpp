#include "trapfree/study/census.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/base/limits.hpp"

namespace trapfree::cli {
namespace {

std::vector<SetSelector> read_census_sets(const Arguments& args) {
  std::vector<SetSelector> selectors = args.get_each("sets", SetSelector::parse);
  const int max_a = args.integer("max-a", 1, limits::set_size);
  const int max_b = args.integer("max-b", 0, 200);
  if (selectors.empty()) return {SetSelector::up_to(max_a, max_b)};
  for (auto& selector : selectors) {
    for (auto& range : selector.ranges) {
      const std::string asked = range.text();
      if (args.has("max-a")) range.max_a = std::min(range.max_a, max_a);
      if (args.has("max-b")) range.max_b = std::min(range.max_b, max_b);
      if (range.max_a < range.min_a || range.max_b < range.min_b)
        refuse("--sets: {} lies beyond --max-a or --max-b", asked);
    }
  }
  return selectors;
}

ExitStatus run_census(Invocation& call) {
  const Arguments& args = call.args;
  const Code code = load_code(call, args.operands()[0]);
  CensusRequest request{{read_census_sets(args), args.has("leaves"), args.has("non-elementary"), args.has("trees")}};
  if (args.has("max-cycle")) request.max_cycle = args.integer("max-cycle", 0, limits::cycle_length);
  if (args.has("list")) {
    request.list_path = args.text("list");
    request.list_orbits = args.has("orbits");
    call.claim_output(request.list_path, {".part"});
  }
  const Subject subject(code, !args.has("no-symmetry"));
  return call.finish(to_result(code, take_census(call.begin_jobs(), subject, request)));
}

}  // namespace

Command census_command() {
  return {"census",
          "CODE",
          "counts a code's trapping sets by class and type, and its cycles",
          "trapfree census tanner155 --max-a 8 --max-b 4",
          concatenated({{{"max-a", "A", "the most variables", "8"},
                         {"max-b", "B", "the most odd checks", "3"},
                         {"sets", "SETS", "count only these", "", Option::repeats},
                         {"leaves", "", "include sets in which a variable has fewer than two even checks"},
                         {"trees", "", "include those, and sets without a cycle, such as chains of weight-2 variables"},
                         {"non-elementary", "", "include sets with checks of degree above two"},
                         {"max-cycle", "LENGTH", "count cycles up to this length (default: as far as is quick)"},
                         {"list", "FILE", "write the sets themselves, one a line"},
                         {"orbits", "", "with --list: one set of each orbit, and the size of the orbit"}},
                        subject_options()}),
          run_census};
}

}  // namespace trapfree::cli
