#include "cli/sweep_file.hpp"

#include <algorithm>

#include "cli/design_options.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree::cli {
namespace {

constexpr std::size_t longest_sweep_list = 10'000;

/// "GF(31), Z40" or a range, "GF(31):GF(61)" or "Z20:Z30".
std::vector<std::string> parse_groups(const std::string& text) {
  std::vector<std::string> names;
  for (const auto item : words(text, ",;")) {
    const auto ends = split(item, ":");
    if (ends.size() == 1) {
      names.emplace_back(item);
      continue;
    }
    const Group first = Group::parse(ends.front());
    const GroupFamily family = first.field() != nullptr ? GroupFamily::field : GroupFamily::cyclic;
    const int last = Group::parse(ends.back()).order();
    if (ends.size() > 2 || last < first.order() || groups_of_order(family, first.order()).size() != 1 ||
        groups_of_order(family, first.order())[0].name() != first.name()) {
      refuse("{} is not a range like GF(31):GF(61) or Z20:Z30", in_quotes(item));
    }
    for (int order = first.order(); order <= std::min(last, most_construction_order); ++order) {
      for (const Group& group : groups_of_order(family, order)) names.push_back(group.name());
    }
  }
  if (names.empty()) refuse("no group is given");
  return names;
}

std::vector<std::uint64_t> parse_seeds(const std::string& text) {
  std::vector<std::uint64_t> seeds;
  for (const auto item : words(text, ",; ")) {
    const std::size_t colon = item.find(':');
    const auto first = parse_integer(item.substr(0, colon), 0, INT64_MAX - 1);
    const auto last =
        colon == std::string_view::npos ? first : parse_integer(item.substr(colon + 1), first, INT64_MAX - 1);
    for (auto seed = first; seed <= last; ++seed) {
      if (seeds.size() == longest_sweep_list) refuse("there are more than {} seeds", longest_sweep_list);
      seeds.push_back(seed);
    }
  }
  if (seeds.empty()) refuse("no seed is given");
  return seeds;
}

/// A name that is safe in any path: letters, digits and single dashes.
std::string directory_name(std::string_view text) {
  std::string name;
  for (const unsigned char c : text.substr(0, 100))
    name += c == '*' ? "-star" : std::string(1, std::isalnum(c) != 0 ? static_cast<char>(c) : '-');
  return join(words(name, "-"), "-");
}

void add_section(Invocation& call, const std::string& path, const std::vector<Setting>& settings,
                 const std::string& section, std::vector<SweepEntry>& entries) {
  Arguments args(design_command());
  for (const auto& source : {section, std::string()}) {
    std::vector<Setting> own;
    std::ranges::copy_if(settings, std::back_inserter(own),
                         [&](const Setting& setting) { return setting.section == source; });
    args.add_settings(path, own);
  }
  for (const char* name : {"time-limit", "seed"}) {
    if (call.args.has(name)) args.set(name, {call.args.text(name)});
  }
  const bool has_goal = args.has("base") || args.has("length");
  if (!args.has("group") && !args.has("profile") && !has_goal)
    refuse("{}: {} has no 'group', 'profile', 'length' or 'base'", path,
           section.empty() ? "it" : "section [" + section + "]");
  const std::vector<std::uint64_t> seeds = args.get("seed", parse_seeds);
  const auto groups = args.has("group")
                          ? args.get("group", parse_groups)
                          : std::vector{has_goal ? std::string() : args.get("profile", find_profile).group};
  if (has_goal && seeds.size() > 1) refuse("{}: a design for the floor takes one seed", path);
  args.set("seed", {std::to_string(seeds[0])});
  for (const auto& group : groups) {
    if (!group.empty()) args.set("group", {group});
    SweepEntry entry{{directory_name(fmt::format("{}-{}", section.empty() && group.empty() ? "code" : section, group)),
                      section, group},
                     args,
                     read_design(call, args),
                     args.command_line() + " # seeds " + join(seeds, ",")};
    entry.inputs = call.digest_of(group);
    for (const char* file : {"extend", "base", "rival", "tables"})
      entry.inputs += args.has(file) ? call.digest_of(args.text(file)) : "";
    entry.request.seeds = seeds;
    entry.cell.impossible = entry.request.smallest || has_goal ? "" : impossibility(entry.request.wanted).value_or("");
    if (entry.cell.impossible.empty()) at_place(path, [&] { require_valid(entry.request); });
    const auto same_place = [&](const SweepEntry& other) { return other.cell.directory == entry.cell.directory; };
    if (std::ranges::any_of(entries, same_place))
      refuse("{}: two entries would share the directory {}", path, entry.cell.directory);
    entries.push_back(std::move(entry));
  }
}

}  // namespace

std::vector<SweepEntry> read_sweep_file(Invocation& call, const std::string& path) {
  const std::string bytes = call.read(path);
  std::vector<Setting> settings = at_place(path, [&] { return parse_config(bytes); });
  std::vector<std::string> sections;
  for (Setting& setting : settings) {
    if (setting.key == "groups" || setting.key == "seeds") setting.key.pop_back();
    if (!setting.section.empty() && std::ranges::count(sections, setting.section) == 0)
      sections.push_back(setting.section);
  }
  if (sections.empty()) sections.emplace_back();
  std::vector<SweepEntry> entries;
  for (const auto& section : sections) add_section(call, path, settings, section, entries);
  return entries;
}

}  // namespace trapfree::cli
