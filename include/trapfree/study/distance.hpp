#pragma once

#include <optional>
#include <vector>

#include "trapfree/base/json.hpp"
#include "trapfree/cluster/runner.hpp"
#include "trapfree/study/subject.hpp"

namespace trapfree {

struct WeightCount {
  int weight;
  std::uint64_t count;
};

struct Spectrum {
  int searched = 0;  ///< every codeword up to this weight is counted
  std::optional<int> distance;
  Variables witness;                 ///< a codeword of the least weight
  std::vector<WeightCount> weights;  ///< those that occur
  bool complete = true;              ///< false if time ran out before the weight asked for
};

/// Counts all codewords up to `max_weight`, elementary or not, connected or not.
/// With `stop_at_first` it only looks for one of the least weight, and counts none.
/// Throws InputError for a weight above the limit of 64.
Spectrum find_spectrum(cluster::Runner& runner, const Subject& subject, int max_weight, bool stop_at_first = false);

/// The same by the weight that is sent, which leaves out punctured bits. It counts the words that a receiver can tell
/// apart, and its witness is a whole codeword. The distance is 0 if a codeword consists of punctured bits alone.
Spectrum find_sent_spectrum(cluster::Runner& runner, const Subject& subject, int max_weight,
                            bool stop_at_first = false);

Json to_result(const Code& code, const Spectrum& spectrum);
/// The same with the spectrum of what is sent, under the keys `transmitted_…`.
Json to_result(const Code& code, const Spectrum& spectrum, const Spectrum& sent);

}  // namespace trapfree
