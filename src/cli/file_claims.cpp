#include "cli/file_claims.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "trapfree/base/error.hpp"

namespace trapfree::cli {
namespace {

namespace fs = std::filesystem;

fs::path real_path(const std::string& name) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(name, ignored), ignored);
}

bool is_product_under(const fs::path& path, const std::string& directory) {
  constexpr std::array products{"code.json",   "code.alist",     "results.json",
                                "report.html", "report-figures", "sweep.csv"};
  const fs::path relative = path.lexically_relative(real_path(directory));
  return !relative.empty() && *relative.begin() != ".." &&
         std::ranges::any_of(relative, [&](const fs::path& part) { return std::ranges::count(products, part) > 0; });
}

}  // namespace

void FileClaims::writes(const std::string& path, bool replaces_input) {
  std::error_code ignored;
  if (fs::is_other(path, ignored)) return;  // A device or a pipe takes any number of writers.
  const fs::path real = real_path(path);
  const auto is_it = [&](const std::string& other) { return real == real_path(other); };
  const auto holds_it = [&](const std::string& directory) {
    return is_it(directory) || is_product_under(real, directory);
  };
  if (!replaces_input && std::ranges::any_of(inputs_, is_it)) refuse("{}: writing it would overwrite an input", path);
  if (std::ranges::any_of(outputs_, is_it) || std::ranges::any_of(directories_, holds_it))
    refuse("{}: two outputs would share this file", path);
  outputs_.push_back(path);
}

}  // namespace trapfree::cli
