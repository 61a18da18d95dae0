#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "trapfree/code/code.hpp"

namespace trapfree {

/// A group of automorphisms of a Tanner graph, acting on its variables.
///
/// The root of an orbit of variables is its lowest member. The leader of an orbit of sets is its lexicographically
/// least member, which starts with a root. Searches visit leaders and weight each by the true size of its orbit.
class Symmetry {
 public:
  static Symmetry none(int variables);
  /// The group of W, shifting every block column alike; none for a Latin square.
  static Symmetry translations(const BlockMatrix& w);
  /// The automorphisms that nauty finds. Where all would take too much memory, a subgroup.
  static Symmetry of(const Code& code);

  /// The subgroup that keeps the order of the edges at every node of `graph`. Under it any decoder does the very same
  /// arithmetic on a pattern and on its image, whatever its schedule and its rounding.
  [[nodiscard]] Symmetry keeping_edge_order(const TannerGraph& graph) const;
  /// Equal for equal groups, however their elements are numbered.
  [[nodiscard]] std::string fingerprint() const;

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] const Variables& roots() const { return roots_; }
  /// The root of each variable's orbit.
  [[nodiscard]] const Variables& root_of() const { return root_of_; }
  /// The elements that take `variable` to its root.
  [[nodiscard]] std::span<const int> to_root(int variable) const { return to_root_[variable]; }
  [[nodiscard]] int image(int element, int variable) const {
    if (!shifts_) return images_[static_cast<std::size_t>(element) * root_of_.size() + variable];
    return root_of_[variable] + shifts_->add(variable - root_of_[variable], element);
  }

  /// The size of the orbit of the sorted `set` if it is the leader, and otherwise 0.
  [[nodiscard]] std::uint64_t orbit_size_if_leader(std::span<const int> set) const;
  [[nodiscard]] Variables leader(std::span<const int> set) const;
  /// Every set in the orbit, sorted.
  [[nodiscard]] std::vector<Variables> orbit(std::span<const int> set) const;

 private:
  Symmetry() = default;
  static Symmetry from_table(int variables, std::vector<int> images);
  void sorted_image(int element, std::span<const int> set, Variables& result) const;

  int order_ = 1;
  std::optional<Group> shifts_;
  std::vector<int> images_;  ///< one permutation after another, unless `shifts_` computes them
  Variables roots_;
  Variables root_of_;
  std::vector<std::vector<int>> to_root_;
};

/// Throws InputError if the nauty in this process was built without thread-local storage.
void require_thread_safe_nauty();

}  // namespace trapfree
