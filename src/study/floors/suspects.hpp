#pragma once

#include <set>
#include <vector>

#include "trapfree/code/symmetry.hpp"

namespace trapfree {

/// One orbit of sets of variables that the decoder may fail on, and what is known of it at the present noise.
struct Suspect {
  Variables members;  ///< the leader of the orbit
  std::uint64_t orbit_size = 1;
  bool tried = false;
  /// The part of the error rate that is put down to the orbit, and how many frames that rests on.
  double part = 0;
  double evidence = 0;
  /// The mean score of each member in the frames that fail here, and that of the other variables on the odd checks.
  std::vector<float> means;
  float beside = 0;
};

/// The suspects of one code, each orbit once, in the order in which they came. The symmetry must outlive it.
class Suspects {
 public:
  /// Larger sets are the waterfall's, which a push towards one set does not describe.
  static constexpr int largest = 96;

  explicit Suspects(const Symmetry& symmetry) : symmetry_(symmetry) {}

  /// Does nothing if the orbit is known, or the set is empty or too large.
  void add(std::span<const int> set) {
    if (set.empty() || set.size() > largest) return;
    Variables leader = symmetry_.leader(set);
    if (!known_.insert(leader).second) return;
    const std::uint64_t size = symmetry_.orbit_size_if_leader(leader);
    all.push_back({.members = std::move(leader), .orbit_size = size});
  }

  std::vector<Suspect> all;

 private:
  const Symmetry& symmetry_;
  std::set<Variables> known_;
};

}  // namespace trapfree
