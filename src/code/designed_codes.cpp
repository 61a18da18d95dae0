#include <vector>

#include "code/catalogue.hpp"

namespace trapfree {

std::span<const DesignedEntry> designed_codes() {
  static const std::vector<DesignedEntry> entries{};
  return entries;
}

}  // namespace trapfree
