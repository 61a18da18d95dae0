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

struct LightWordRequest {
  std::uint64_t seed = 1;
  std::uint64_t trials = 200;  ///< information sets
  bool only_sent = false;      ///< punctured bits do not count in a weight
  int stop_at = 0;             ///< end at a word as light as this
  std::uint64_t hits = 0;      ///< if not 0, end when this many trials have met the lightest weight
  int margin = 0;              ///< also keep the words that are up to this much heavier than the lightest
  std::uint64_t round = 0;     ///< rounds of one seed draw different sets
};

struct LightWord {
  int weight;
  Variables leader;
  std::uint64_t orbit_size;
};

struct LightWords {
  std::vector<LightWord> orbits;  ///< the lightest first, and at most 256
  std::uint64_t trials = 0;       ///< that were made
};

/// Looks for light codewords by random information sets. Their weight is an upper bound on the distance, and their
/// orbits give lower bounds on the spectrum. A time limit ends the search with what it has.
LightWords find_light_words(cluster::Runner& runner, const Subject& subject, const LightWordRequest& request);

struct DistanceBounds {
  int lower = 1;             ///< proved by exhaustive search
  std::optional<int> upper;  ///< the weight of `witness`
  Variables witness;
  bool complete = true;  ///< false if time ran out, or the bounds reached the limit on a weight, before they met
};

/// Raises the lower bound by exhaustive search and lowers the upper one by random information sets, until they meet.
/// @return the bounds on the whole weight, and then those on the weight that is sent
/// @throws InputError if the code has no nonzero codeword
std::pair<DistanceBounds, DistanceBounds> close_in_on_distance(cluster::Runner& runner, const Subject& subject,
                                                               std::uint64_t seed);

/// The results of `distance` by those two methods, each for the whole weight and for the weight that is sent.
Json to_result(const Code& code, const LightWords& whole, const LightWords& sent);
Json to_result(const Code& code, const DistanceBounds& whole, const DistanceBounds& sent);

Json to_result(const Code& code, const Spectrum& spectrum);
/// The same with the spectrum of what is sent, under the keys `transmitted_…`.
Json to_result(const Code& code, const Spectrum& spectrum, const Spectrum& sent);

}  // namespace trapfree
