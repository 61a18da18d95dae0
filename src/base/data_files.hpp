#pragma once

#include <string_view>
#include <vector>

namespace trapfree {

/// The lines under one `[heading]` of a data file, without comments and blank lines.
struct DataSection {
  std::string_view name;
  std::vector<std::string_view> lines;
};

/// The sections of a file under data/, which the build has compiled in. `path` is such as "standards/nr.txt".
std::vector<DataSection> data_file(std::string_view path);

}  // namespace trapfree
