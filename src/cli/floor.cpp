#include "trapfree/study/floor.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_floor(Invocation& call) {
  const Arguments& args = call.args;
  const Code code = load_code(call, args.operands()[0]);
  FloorRequest request{read_channel(args), read_points(args),        read_decoder(call, args),
                       call.seed(),        args.count("max-errors"), args.count("max-frames")};
  if (request.points.empty()) refuse("floor needs --points POINTS; see 'trapfree floor --help'");
  const bool soft = request.decoder.is_soft();
  if (soft) {
    request.sets = args.get_each("sets", SetSelector::parse);
    request.max_sets = args.integer("max-sets", 1, 50'000'000);
    if (request.sets.empty()) request.max_a = args.integer("max-a", 2, limits::set_size);
  } else {
    request.max_patterns = args.count("max-patterns", 0);
  }
  const Subject subject(code, !args.has("no-symmetry"));
  return call.finish(to_result(code, estimate_floor(call.begin_jobs(), subject, request)));
}

}  // namespace

Command floor_command() {
  const FloorRequest usual;
  return {"floor",
          "CODE",
          "estimates error rates far below the reach of simulation",
          "trapfree floor tanner155 --channel bsc --points 1e-3,1e-4,1e-5 --decoder gallager-a",
          concatenated(
              {{{"channel", "NAME", join(channel_names(), ", "), "bsc"},
                {"points", "POINTS", "the noise levels"},
                {"max-errors", "N", "stop sampling a point or a weight at this many effective failures",
                 std::to_string(usual.max_errors), Option::budget},
                {"max-frames", "N", "or at this many frames", std::to_string(usual.max_frames), Option::budget},
                {"max-patterns", "N", "hard decoders: count a weight exactly if it has at most this many orbits",
                 std::to_string(usual.max_patterns), Option::budget},
                {"sets", "SETS", "soft decoders: sample around these (default: the classes of lowest a + 2b)", "",
                 Option::repeats},
                {"max-a", "A", "without --sets: the largest sets", std::to_string(usual.max_a)},
                {"max-sets", "N", "soft decoders: the most sets to sample around", std::to_string(usual.max_sets)}},
               decoder_options(),
               subject_options()}),
          run_floor};
}

}  // namespace trapfree::cli
