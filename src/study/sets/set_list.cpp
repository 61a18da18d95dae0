#include "study/sets/set_list.hpp"

#include <filesystem>
#include <utility>

#include "trapfree/base/text.hpp"

namespace trapfree {

void SetList::write(cluster::Tally& total, std::string_view text) {
  std::uint64_t& bytes = total.counts["bytes"];
  if (!file_) file_.emplace(request_.list_path, partial_path(), bytes);
  const std::string heading =
      bytes > 0 ? "" : fmt::format("# type {}variables\n", request_.list_orbits ? "orbit-size " : "");
  file_->append(heading);
  file_->append(text);
  bytes += heading.size() + text.size();
}

void SetList::take(cluster::Tally& total, cluster::Tally& part) {
  std::string text;
  for (const auto& [name, rows] : part.rows) {
    for (const auto& row : rows) {
      if (request_.list_orbits) {
        text += fmt::format("{} {}\n", name, join(row, " "));
      } else {
        for (const auto& set : symmetry_.orbit(std::span(row).subspan(1)))
          text += fmt::format("{} {}\n", name, join(set, " "));
      }
      if (text.size() > 1 << 20) write(total, std::exchange(text, ""));
    }
  }
  write(total, text);
  part.rows.clear();
}

void SetList::sync() {
  if (file_) file_->sync();
}

void SetList::commit(cluster::Tally total) {
  std::error_code error;
  const bool committed_earlier = !file_ && !std::filesystem::exists(partial_path(), error) &&
                                 std::filesystem::file_size(request_.list_path, error) == total.count("bytes");
  if (committed_earlier) return;
  write(total, "");
  if (file_) file_->commit();
}

}  // namespace trapfree
