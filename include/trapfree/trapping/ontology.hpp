#pragma once

#include <string>
#include <vector>

#include "trapfree/trapping/type.hpp"

namespace trapfree {

/// A type that another grows from with no type in between.
struct DirectParent {
  int parent;
  std::string growth;  ///< such as "a path of 2 variables"
};

/// A type and its relatives, as positions in the ontology.
struct OntologyEntry {
  Type type;
  std::vector<int> parents;  ///< the types that its proper subsets induce
  std::vector<int> successors;
  std::vector<DirectParent> direct_parents;
  std::vector<int> direct_successors;
};

/// Every leafless type of the family with at most `max_a` variables, in the order of their names.
/// A family that is not elementary brings the elementary types with it.
/// Throws InputError if `max_a` is beyond the numbered types.
std::vector<OntologyEntry> build_ontology(const TypeFamily& family, int max_a);

/// Whether the checks can be put into `rows` block rows with no variable having two in one.
bool fits_block_rows(const Shape& shape, int rows);

}  // namespace trapfree
