#pragma once

#include <optional>
#include <string>
#include <vector>

#include "trapfree/study/simulation.hpp"
#include "trapfree/study/statistics.hpp"
#include "trapfree/study/subject.hpp"
#include "trapfree/trapping/set_selector.hpp"

namespace trapfree {

struct FloorRequest {
  ChannelKind channel = ChannelKind::bsc;
  std::vector<double> points;
  DecoderSettings decoder;
  std::uint64_t seed = 1;
  /// Sampling of a weight or a point ends at this many (effective) failures or this many frames.
  std::uint64_t max_errors = 400;
  std::uint64_t max_frames = 1'000'000;

  /// Hard decoders: a weight with at most this many orbits of patterns is decoded in full.
  std::uint64_t max_patterns = 30'000'000;

  /// Soft decoders: the sets to sample around. If empty, the classes up to `max_a` with the lowest a + 2b, as far
  /// as they stay within `max_sets`.
  std::vector<SetSelector> sets;
  int max_a = 12;
  std::uint64_t max_sets = 250'000;
};

struct FloorShare {
  std::string name;
  double share;
};

struct FloorPoint {
  double parameter = 0;
  double fer = 0;
  Interval interval{0, 1};
  std::uint64_t frames = 0;
  double effective_failures = 0;
  std::optional<double> slope;  ///< d ln FER / d ln ε, for hard decoders
  std::vector<FloorShare> shares;
  std::vector<std::string> warnings;
  /// False if the work done says nothing of `fer`, which is then 0; `interval` may still bound it.
  bool estimated = true;
};

struct WeightRate {
  int weight;
  std::uint64_t patterns;
  std::uint64_t failures;
  bool exact;
  Endings endings;
};

struct SampledType {
  std::string name;
  std::uint64_t count;
};

/// An estimate of the error rate, which reaches far below what `simulate` can measure.
struct Floor {
  FloorRequest request;
  std::vector<FloorPoint> points;
  std::vector<WeightRate> weights;  ///< for hard decoders
  std::vector<SampledType> types;   ///< for soft decoders
  bool complete = true;
};

/// Hard decoders: the share of failing patterns at each weight, counted or sampled, gives the whole curve.
/// Soft decoders: importance sampling around trapping sets; failures far from all of them are not counted.
Floor estimate_floor(cluster::Runner& runner, const Subject& subject, const FloorRequest& request);

Json to_result(const Code& code, const Floor& floor);

}  // namespace trapfree
