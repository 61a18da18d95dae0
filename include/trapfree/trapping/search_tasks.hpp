#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "trapfree/code/tanner_graph.hpp"

namespace trapfree {

/// Set by another thread to make a search return early; its result is then to be thrown away.
using CancelFlag = std::atomic<bool>;

/// Bounds a depth-first search to the sets that grow from one, and leaves over what it has no work for.
///
/// A place is the way to a set: at each size from 2 on, its number among those that its parent can grow into. Once the
/// budget is spent, the children of the first set are left over; with each further half of it, those one level deeper.
/// So the parts are few and large, and yet a piece soon ends.
class Splitter {
 public:
  /// `budget` counts the sets that are entered. The places that are left over are added to `rest`, in order.
  Splitter(const std::vector<int>& place, std::uint64_t budget, std::vector<std::vector<int>>& rest)
      : fixed_(static_cast<int>(place.size())), budget_(budget), rest_(rest) {
    std::copy_n(place.begin(), std::min(place.size(), way_.size()), way_.begin());
  }

  bool enters(int size) {
    const int depth = size - 2;
    const int number = met_[depth]++;
    if (depth < fixed_) return number == way_[depth];
    way_[depth] = number;
    met_[depth + 1] = 0;
    if (2 * ++entered_ <= budget_ * (2 + depth - fixed_)) [[likely]]
      return true;
    rest_.emplace_back(way_.begin(), way_.begin() + depth + 1);
    return false;
  }
  [[nodiscard]] bool owns(int size) const { return size > fixed_; }

 private:
  int fixed_;
  std::uint64_t budget_;
  std::uint64_t entered_ = 0;
  std::array<int, 66> met_{};
  std::array<int, 66> way_{};
  std::vector<std::vector<int>>& rest_;
};

/// The budget of a piece, for a search from `roots` roots that spends about `nanoseconds` on a set. It grows with the
/// generation, as only long searches reach the late ones, and their pieces must not swamp the master.
std::uint64_t piece_budget(int roots, int generation, double nanoseconds);

/// One of 8^levels parts of a depth-first search that grows a set from a root.
///
/// A slice enters every eighth set of each size from 2 to levels + 1; which eighth is one octal digit of its number.
/// Small sets are reached by several slices, and belong to the one whose remaining digits are zero.
class Slice {
 public:
  Slice() = default;
  Slice(int levels, std::uint64_t number) : levels_(levels), number_(number) {}

  /// Leaves both questions to `splitter`, which must outlive it.
  explicit Slice(Splitter& splitter) : splitter_(&splitter) {}

  /// To be asked once for each set of `size` that the search is about to enter.
  bool enters(int size) {
    if (splitter_ != nullptr) return splitter_->enters(size);
    return size > levels_ + 1 || (met_[size - 2]++ & 7) == ((number_ >> (3 * (size - 2))) & 7);
  }
  [[nodiscard]] bool owns(int size) const {
    return splitter_ != nullptr ? splitter_->owns(size) : size > levels_ || number_ >> (3 * (size - 1)) == 0;
  }

  static constexpr int most_levels = 5;

 private:
  Splitter* splitter_ = nullptr;
  int levels_ = 0;
  std::uint64_t number_ = 0;
  std::array<unsigned, most_levels> met_{};
};

/// Cuts a search from each root into slices: thousands of tasks even for a single orbit, whatever the machine.
class SearchTasks {
 public:
  SearchTasks(Variables roots, int max_size) : roots_(std::move(roots)) {
    while (count() < 1024 && levels_ < Slice::most_levels && levels_ + 4 < max_size) ++levels_;
  }

  [[nodiscard]] std::uint64_t count() const { return std::uint64_t{roots_.size()} << (3 * levels_); }
  /// Neighbouring tasks take different roots, so that the first few are a fair sample of the work.
  [[nodiscard]] int root(std::uint64_t task) const { return roots_[task % roots_.size()]; }
  [[nodiscard]] Slice slice(std::uint64_t task) const { return {levels_, task / roots_.size()}; }

 private:
  Variables roots_;
  int levels_ = 0;
};

}  // namespace trapfree
