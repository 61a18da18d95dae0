#pragma once

#include <optional>

#include "trapfree/study/harm.hpp"

namespace trapfree {

/// One orbit of the sets that are decoded as error patterns.
struct HarmPattern {
  Variables leader;
  std::uint64_t orbit_size;
  std::uint64_t generates = 0;  ///< one bit for each `by` entry
};

/// Finds the patterns and what each generates. Nothing if time runs out.
std::optional<std::vector<HarmPattern>> partition_patterns(cluster::Runner& runner, const Subject& subject,
                                                           const HarmRequest& request);

/// The same patterns as orbits of `subgroup`, in the order of their leaders.
std::vector<HarmPattern> split_orbits(const std::vector<HarmPattern>& patterns, const Symmetry& group,
                                      const Symmetry& subgroup);

/// See HarmRequest::by.
std::vector<SetSelector> successor_classes(const TannerGraph& graph, const SetSelector& pattern);

}  // namespace trapfree
