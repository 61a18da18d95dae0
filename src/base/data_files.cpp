#include "base/data_files.hpp"

#include <map>

#include "trapfree/base/text.hpp"

namespace trapfree {

std::vector<DataSection> data_file(std::string_view path) {
  static const std::map<std::string_view, std::string_view> files{
#include "data_files.inc"
  };
  std::vector<DataSection> sections;
  for (const auto line : words(files.at(path), "\n")) {
    if (line.starts_with('[')) {
      sections.push_back({line.substr(1, line.size() - 2), {}});
    } else if (!line.starts_with('#')) {
      sections.back().lines.push_back(line);
    }
  }
  return sections;
}

}  // namespace trapfree
