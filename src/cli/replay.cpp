#include "trapfree/study/replay.hpp"

#include <nlohmann/json.hpp>

#include "cli/shared_options.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_replay(Invocation& call) {
  const std::string& path = call.args.operands()[0];
  const std::string bytes = call.read(path);
  SavedFrames saved = at_place(path, [&] { return parse_saved_frames(bytes); });
  if (call.args.has("decoder")) saved.decoder = read_decoder(call, call.args);
  if (call.args.has("iterations")) saved.decoder.iterations = call.args.integer("iterations", 1, 1'000'000);
  const int frame = call.args.integer("frame", 0, INT32_MAX);
  call.begin();
  return call.finish(replay(saved, frame));
}

}  // namespace

Command replay_command() {
  return {"replay",
          "FILE",
          "decodes a saved frame again and traces each iteration",
          "trapfree replay failures.json --frame 0",
          concatenated({{{"frame", "N", "which frame, from 0", "0"},
                         {"decoder", "NAME", "use this decoder in place of the one that failed"}},
                        decoder_options()}),
          run_replay,
          false};
}

}  // namespace trapfree::cli
