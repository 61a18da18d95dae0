#include <nlohmann/json.hpp>

#include "cli/invocation.hpp"
#include "trapfree/code/named_codes.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree::cli {
namespace {

ExitStatus run_catalogue(Invocation& call) {
  call.begin();
  Json result = new_result("catalogue");
  for (const auto& name : code_names()) {
    const auto code = named_code(name);
    if (!code) continue;
    const Json facts = inspection(*code);
    Json entry{{"name", name}};
    for (const char* key : {"group", "columns", "n", "k", "rate", "girth", "constraints", "made_by"}) {
      if (facts.contains(key)) entry[key] = facts[key];
    }
    result["codes"].push_back(std::move(entry));
  }
  for (const auto& [prefix, standard] :
       {std::pair{"wifi", "IEEE 802.11n"}, {"wimax", "IEEE 802.16e"}, {"ccsds", "CCSDS"}, {"nr", "5G NR"}}) {
    std::vector<std::string> names = standard_code_names();
    std::erase_if(names, [start = prefix](const std::string& name) { return !name.starts_with(start); });
    result["standards"].push_back({{"standard", standard}, {"names", names}});
  }
  return call.finish(result);
}

}  // namespace

Command catalogue_command() {
  return {"catalogue", "", "lists the codes that can be used by name", "trapfree catalogue", {}, run_catalogue, false};
}

}  // namespace trapfree::cli
