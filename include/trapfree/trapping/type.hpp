#pragma once

#include <optional>
#include <string>
#include <vector>

#include "trapfree/trapping/shape.hpp"

namespace trapfree {

/// A shape up to isomorphism, with a name that never changes.
///
/// Leafless types of the code's column weight are numbered within their class: `(8,2){4}`, or `(8,2){n4}` if not
/// elementary. The paper's come first, then the rest by falling girth and by stable form. A cycle is the only
/// elementary type of its class and has no index. All other types are named by a hash of their stable form.
struct Type {
  std::string name;
  int a = 0;
  int b = 0;
  Shape shape;
};

/// The leafless types of one column weight that have no cycle shorter than `girth`.
struct TypeFamily {
  int weight = 3;
  int girth = 6;
  bool elementary = true;

  /// The family of a code's sets. Irregular codes use the names of weight 3.
  static TypeFamily of(const TannerGraph& graph);
  /// The largest a up to which types are numbered.
  [[nodiscard]] int numbered_size() const;
};

/// The types of a class, in the order of their indices; `a` is at most `family.numbered_size()`.
/// They are generated on first use and stay for the life of the program. Any thread may call this.
const std::vector<Type>& types_in_class(const TypeFamily& family, int a, int b);

/// The type of any shape in a code of column weight `weight`.
Type type_of(const Shape& shape, int weight);

/// Whether some connected (a,b) set, all of column weight `weight`, has the hashed name `name`.
/// Nothing if the class is too large to go through.
std::optional<bool> has_hashed_type(const std::string& name, int a, int b, int weight);

/// Orders names as lists show them: by a, by b and by index.
bool name_precedes(const std::string& left, const std::string& right);

}  // namespace trapfree
