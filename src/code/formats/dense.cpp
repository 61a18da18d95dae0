#include "code/formats/parts.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {

TannerGraph read_dense(const Grid& grid) {
  std::vector<std::vector<int>> columns(grid[0].size());
  for (int check = 0; check < length(grid); ++check) {
    for (int v = 0; v < length(columns); ++v) {
      const std::string_view cell = grid[check].cells[v];
      if (cell == "0" || lower_case(cell) == "false") continue;
      if (lower_case(cell) == "true" || grid[check].integer(v, 0, 1) == 1) columns[v].push_back(check);
    }
  }
  return {length(grid), columns};
}

std::string write_dense(const TannerGraph& graph) {
  if (1LL * graph.variables() * graph.checks() > 2 * limits::edges) {
    refuse("as dense text this matrix would have more than {} numbers; write .alist or .mtx", 2 * limits::edges);
  }
  std::string text;
  for (int check = 0; check < graph.checks(); ++check) {
    const std::size_t start = text.size();
    for (int v = 0; v < graph.variables(); ++v) text += "0 ";
    for (const std::size_t v : graph.variables_of(check)) text[start + 2 * v] = '1';
    text.back() = '\n';
  }
  return text;
}

}  // namespace trapfree
