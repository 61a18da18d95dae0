#pragma once

#include <cstdint>
#include <vector>

#include "trapfree/study/subject.hpp"

namespace trapfree {

/// All sets of one size among the variables that are sent, cut into tasks that list the leader of each orbit.
///
/// A leader is a root and other variables from its own and later orbits. For each root those choices are ranked in
/// colexicographic order, and a task is a stretch of ranks.
class PatternTasks {
 public:
  struct Leaders {
    Variables patterns;  ///< one after another
    std::vector<int> ends;
    std::vector<std::uint64_t> orbit_sizes;
  };

  PatternTasks(const Subject& subject, int weight, std::uint64_t stretch);

  [[nodiscard]] std::uint64_t count() const { return first_tasks_.back(); }
  [[nodiscard]] Leaders leaders(std::uint64_t task) const;

 private:
  const Symmetry& symmetry_;
  int others_;
  std::uint64_t stretch_;
  Variables sent_;
  Variables roots_;
  std::vector<std::uint64_t> first_tasks_{0};  ///< of each root
};

}  // namespace trapfree
