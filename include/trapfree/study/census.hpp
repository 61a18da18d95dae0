#pragma once

#include <optional>
#include <string>
#include <vector>

#include "trapfree/base/json.hpp"
#include "trapfree/cluster/runner.hpp"
#include "trapfree/study/subject.hpp"
#include "trapfree/trapping/set_search.hpp"

namespace trapfree {

struct CensusRequest {
  SetQuery sets;
  /// Count the cycles up to this length; by default as far as is quick.
  std::optional<int> max_cycle;
  /// If not empty, the sets are written to this file as they are found.
  std::string list_path;
  bool list_orbits = false;  ///< one set of each orbit, with the size of the orbit
};

struct SetCounts {
  std::uint64_t count = 0;
  std::uint64_t absorbing = 0;
  std::uint64_t fixed = 0;
};

struct TypeCounts : SetCounts {
  Type type;
};

struct ClassCounts : SetCounts {
  int a = 0;
  int b = 0;
};

struct CycleCount {
  int length;
  std::uint64_t count;
};

/// Types and classes that the code does not have are left out.
struct Census {
  std::string sets;  ///< what was searched for
  int symmetry_order = 1;
  std::vector<ClassCounts> classes;
  std::vector<TypeCounts> types;
  std::vector<CycleCount> cycles;
  bool complete = true;  ///< if not, the counts are lower bounds
  std::vector<std::string> warnings;

  /// The count of a type, or of a class such as "(8,2)".
  [[nodiscard]] std::uint64_t count(std::string_view name) const;
};

/// Counts the sets and cycles that `request` names, exhaustively.
/// @return the counts by class and by type; lower bounds, marked so, if the time limit ends the search
/// @throws InputError for a type that the code cannot have, or a list that cannot be written
Census take_census(cluster::Runner& runner, const Subject& subject, const CensusRequest& request);

/// The stored result of `census`.
Json to_result(const Code& code, const Census& census);

}  // namespace trapfree
