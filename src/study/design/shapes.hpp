#pragma once

#include <vector>

#include "trapfree/construct/protograph.hpp"
#include "trapfree/study/design.hpp"

namespace trapfree {

/// A base with the size of its circulants.
struct CodeShape {
  Protograph base;
  int size;
};

/// Bases that give the length and the rate of the goal: a full one for each column weight, and some with zero blocks,
/// whose weights are mixed. Throws InputError if there is none.
std::vector<CodeShape> shapes_for(const FloorGoal& goal);

/// The base of a request with a goal, or else those shapes that its decoder can decode and that can have the types
/// which it names. Throws InputError, with the reason of the first shape, if there is none.
std::vector<CodeShape> shapes_for(const DesignRequest& request);

}  // namespace trapfree
