#include "cli/flag_names.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.hpp"

namespace trapfree::cli {
namespace {

/// Empty if no command has such an option.
std::string flag_for(std::string_view argument) {
  std::string name(argument == "forbidden" ? "forbid" : (argument == "fixed" ? "extend" : argument));
  std::ranges::replace(name, '_', '-');
  const auto takes_it = [&](const Command& command) {
    return std::ranges::count(command.all_options(), name, &Option::name) > 0;
  };
  return std::ranges::any_of(commands(), takes_it) ? "--" + name : "";
}

void translate(Json& value, bool is_message) {
  if (value.is_string() && is_message) value = with_flags(value.get<std::string>());
  if (!value.is_structured()) return;
  for (auto item = value.begin(); item != value.end(); ++item) {
    translate(*item, value.is_array() ? is_message
                                      : item.key() == "warnings" || item.key() == "skipped" || item.key() == "note");
  }
}

}  // namespace

std::string with_flags(std::string_view message) {
  std::string text(message);
  for (auto open = text.find('`'); open != std::string::npos; open = text.find('`', open + 1)) {
    const auto close = text.find('`', open + 1);
    if (close == std::string::npos) break;
    const std::string flag = flag_for(std::string_view(text).substr(open + 1, close - open - 1));
    if (!flag.empty()) text.replace(open, close + 1 - open, flag);
  }
  return text;
}

void use_flags(Json& result) { translate(result, false); }

}  // namespace trapfree::cli
