#include "trapfree/cluster/timing.hpp"

#include <algorithm>

namespace trapfree::cluster {

void JobTiming::add(int generation, float seconds) {
  chain_.resize(generation);
  chain_.push_back((chain_.empty() ? 0 : chain_.back()) + seconds);
  cpu_seconds += seconds;
  span_seconds = std::max(span_seconds, chain_.back());
  if (entries.size() < most_entries) entries.push_back({generation, seconds});
}

}  // namespace trapfree::cluster
