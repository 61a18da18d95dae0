// What the tasks of `guarantee` and `harm` count. Checkpoints hold the keys, so they never change.
#pragma once

#include <map>

#include "trapfree/cluster/job.hpp"
#include "trapfree/study/harm.hpp"

namespace trapfree {

/// The counts of `outcome`, and its witnesses without their names.
cluster::Tally encode_patterns(const WeightOutcome& outcome);
WeightOutcome decode_patterns(const cluster::Tally& tally, int weight, int points);

struct HarmTally {
  struct Failed {
    int first_point = INT32_MAX;
    int points = 0;  ///< at which it fails
    Variables trapped;
  };

  /// By what the patterns generate, and by point.
  std::map<std::pair<std::uint64_t, int>, std::uint64_t> failures;
  std::map<int, Failed> listed;  ///< by pattern

  [[nodiscard]] cluster::Tally encode() const;
  static HarmTally decode(const cluster::Tally& tally);
};

}  // namespace trapfree
