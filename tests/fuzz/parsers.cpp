#include "parsers.hpp"

#include <functional>
#include <nlohmann/json.hpp>

#include "cluster/checkpoint.hpp"
#include "trapfree/base/config.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/code/formats.hpp"
#include "trapfree/construct/protograph.hpp"
#include "trapfree/report/table.hpp"
#include "trapfree/study/floor.hpp"
#include "trapfree/study/replay.hpp"
#include "trapfree/study/result.hpp"
#include "trapfree/trapping/set_selector.hpp"

namespace trapfree::test {
namespace {

void use_code(const Code& code) {
  if (code.graph.variables() + code.graph.checks() > 2000) return;
  inspection(code);
  const std::string text = format_code(code, CodeFormat::json);
  if (parse_code(text).fingerprint() != code.fingerprint())
    throw std::logic_error("a code changed on its way through " + text);
}

void use_result(const Json& result) {
  report::to_csv(report::data_of(result));
  for (const auto& table : report::tables_of(result)) report::to_html(table);
  for (const Json& nested : result.value("results", Json::array())) {
    report::tables_of(nested);
    Json sum = nested;
    sum["points"] = Json::array();
    if (same_experiment(sum, nested)) add_simulation(sum, nested);
  }
}

}  // namespace

int feed_parsers(std::string_view bytes) {
  const std::string_view line = bytes.substr(0, 60);
  const std::vector<std::function<void()>> parsers{[&] { use_code(parse_code(bytes)); },
                                                   [&] { use_code(parse_code(bytes, {.lift = 7})); },
                                                   [&] { use_code(Code(parse_w(Group::parse("GF(8)*"), bytes))); },
                                                   [&] { Group::read_square(bytes); },
                                                   [&] { Group::parse(line); },
                                                   [&] { (void)Field(16, {std::string(line)}); },
                                                   [&] { SetSelector::parse(SetSelector::parse(line).text()); },
                                                   [&] { parse_config(bytes); },
                                                   [&] { parse_set_list(bytes, 155); },
                                                   [&] { Protograph::parse(bytes); },
                                                   [&] { use_result(parse_result(bytes)); },
                                                   [&] { cluster::parse_checkpoint(bytes); },
                                                   [&] {
                                                     SavedFrames saved = parse_saved_frames(bytes);
                                                     saved.decoder.iterations = 2;
                                                     if (saved.code.graph.variables() < 2000) replay(saved, 0);
                                                   }};
  int accepted = 0;
  for (const auto& parse : parsers) {
    try {
      parse();
      ++accepted;
    } catch (const InputError&) {
      continue;
    }
  }
  return accepted;
}

}  // namespace trapfree::test
