#pragma once

#include <string>

#include "trapfree/base/json.hpp"
#include "trapfree/cluster/runner.hpp"
#include "trapfree/study/subject.hpp"
#include "trapfree/trapping/constraints.hpp"

namespace trapfree {

struct Verdict {
  std::string constraints;
  bool complete = true;  ///< false if time ran out before anything was settled
  /// If a constraint fails: which, a set that breaks it, and what that set is.
  std::string violated;
  Variables witness;
  std::string witness_type;
  std::vector<std::string> warnings;

  [[nodiscard]] bool holds() const { return complete && violated.empty(); }
};

/// Searches the whole graph: first the girth, then each forbidden entry in turn, then the distance, which
/// counts only the bits that are sent.
/// @return the first violation with a witness, or else that all hold, or that time ran out
/// @throws InputError for a forbidden type that the code cannot have
Verdict verify(cluster::Runner& runner, const Subject& subject, const Constraints& constraints);

Json to_result(const Code& code, const Verdict& verdict);

}  // namespace trapfree
