#pragma once

#include <optional>
#include <vector>

#include "trapfree/study/guarantee.hpp"
#include "trapfree/trapping/set_selector.hpp"

namespace trapfree {

struct HarmRequest {
  SetSelector pattern;
  /// If empty: the classes of the pattern's successors that have fewer odd checks and at most four more variables.
  std::vector<SetSelector> by;
  /// If empty: ε = 0.0001, 0.0002, …, 0.025.
  std::vector<double> points;
  DecoderSettings decoder;
  int listed_failures = 0;
};

/// The patterns that generate exactly the same of the `by` sets.
struct HarmGroup {
  std::vector<bool> generates;
  std::uint64_t size = 0;
  std::vector<double> success;  ///< χ(ε) for each point

  [[nodiscard]] double mean_success() const;
  [[nodiscard]] int clean_points() const;
};

/// The paper's χ₁ and χ₂ for one of the `by` sets, averaged over ε; absent where no pattern is of that kind.
struct HarmRank {
  std::string sets;
  std::optional<double> with;
  std::optional<double> without;

  [[nodiscard]] double harm() const { return with ? without.value_or(1) - *with : 0; }
};

struct HarmFailure : FailedPattern {
  double first_point = 0;  ///< the first ε at which it fails, which `trapped` belongs to
  int failed_points = 0;
};

struct Harm {
  HarmRequest request;  ///< with the defaults filled in
  std::vector<HarmGroup> groups;
  std::vector<HarmRank> ranking;  ///< the most harmful first
  /// Going down the ranking, the sets that still do harm among the patterns that generate none suggested before.
  std::vector<std::string> suggested;
  std::vector<HarmFailure> failures;
  bool complete = true;  ///< if not, there are no groups
};

/// The paper's harmfulness experiment.
/// @return the groups of patterns and the ranking of the `by` sets; neither if the time limit comes first
/// @throws InputError for sets that the code cannot have, or a point out of range
Harm measure_harm(cluster::Runner& runner, const Subject& subject, HarmRequest request);

Json to_result(const Code& code, const Harm& harm);

}  // namespace trapfree
