#pragma once

#include "cli/invocation.hpp"
#include "trapfree/study/design.hpp"
#include "trapfree/study/sweep.hpp"

namespace trapfree::cli {

struct SweepEntry {
  SweepCell cell;
  Arguments args;  ///< of the `design` command that this entry stands for
  DesignRequest request;
  std::string identity;
  std::string inputs;  ///< digests of the files that it names
};

/// One entry for each section and group of a sweep file. Its lines are options of `design`, of which `group` and
/// `seed` take lists; those above the first section hold for all.
std::vector<SweepEntry> read_sweep_file(Invocation& call, const std::string& path);

}  // namespace trapfree::cli
