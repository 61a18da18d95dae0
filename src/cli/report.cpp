#include <nlohmann/json.hpp>

#include "base/json_errors.hpp"
#include "cli/design_options.hpp"
#include "cli/shared_options.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/report/table.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree::cli {
namespace {

void require_sound_rates(const Json& result) {
  for (const Json& nested : result.value("results", Json::array())) require_sound_rates(nested);
  if (result.at("kind") != "simulate" && result.at("kind") != "floor") return;
  for (const Json& point : result.at("points")) {
    for (const char* key : {"fer", "fer_low", "fer_high"}) {
      if (point.at(key).is_null()) continue;
      if (!point[key].is_number() || point[key] < 0 || point[key] > 1)
        refuse("\"{}\" is not a rate: {:.40}", key, point[key].dump());
    }
    if (!point.at("parameter").is_number()) refuse("\"parameter\" is not a number");
    if (point.value("frames", 0.0) < point.value("frame_errors", 0.0)) refuse("a point has more errors than frames");
  }
}

Json load_result_or_code(Invocation& call, const std::string& path) {
  const std::string bytes = call.exists(path) ? call.read(path) : "";
  // In any of the encodings of text, this is what is left of the mark without its zero bytes.
  std::string narrow = bytes.substr(0, 4096);
  std::erase(narrow, '\0');
  if (narrow.find("\"trapfree-result\"") == std::string::npos && bytes.find("\"trapfree-result\"") == std::string::npos)
    return inspection(load_code(call, path));
  return at_place(path, [&] {
    Json result = parse_result(bytes);
    report::tables_of(result);  // A fault shows here, where its file is known.
    reading_json([&] { require_sound_rates(result); });
    return result;
  });
}

ExitStatus run_report(Invocation& call) {
  std::vector<Json> results;
  for (const auto& path : call.args.operands()) results.push_back(load_result_or_code(call, path));
  const std::string path = call.args.text("out");
  const std::string title = call.args.text("title");
  for (const char* extension : {".pdf", ".svg", ".csv"}) {
    if (lower_case(path).ends_with(extension))
      refuse("--out {}: the page is HTML; its figures are written beside it in that format", path);
  }
  call.begin();
  write_report(call, path, title, results);
  print(call.args.has("json") ? json_text({{"report", path}}) : "Wrote " + report::printable(path) + "\n");
  return done;
}

}  // namespace

Command report_command() {
  return {"report",
          "RESULT...",
          "makes one HTML page from results and codes, with each figure as SVG, PDF and CSV",
          "trapfree report run/results.json --out report.html",
          concatenated({{{"title", "TEXT", "the heading of the page", "trapfree report"},
                         {"out", "FILE", "the page; its figures go into a directory beside it", "", Option::presents}},
                        code_file_options()}),
          run_report,
          false};
}

}  // namespace trapfree::cli
