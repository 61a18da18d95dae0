#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "trapfree/trapping/set_selector.hpp"

namespace trapfree {

/// The paper's τ. The forbidden sets are leafless and elementary; the distance counts every codeword, by
/// its bits that are sent.
struct Constraints {
  int girth = 0;
  int min_distance = 0;
  std::vector<SetSelector> forbidden;

  [[nodiscard]] bool empty() const { return girth == 0 && min_distance == 0 && forbidden.empty(); }
  /// The options that state them, such as `--girth 8 --forbid '(6,2){1}'`.
  [[nodiscard]] std::string text() const;
};

/// The group and the constraints of one of the paper's constructions.
struct Profile {
  std::string name;
  std::string group;
  Constraints constraints;
};

const std::vector<Profile>& profiles();
/// Throws InputError for an unknown name.
const Profile& find_profile(std::string_view name);

}  // namespace trapfree
