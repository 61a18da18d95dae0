#include "construct/sampled_peg.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "trapfree/base/bits.hpp"

namespace trapfree {
namespace {

/// Distances are between checks, in variables. One ball grows around the checks that the new variable has, and a small
/// one around each candidate until the two meet.
class SampledPeg {
 public:
  SampledPeg(int checks, Random& random)
      : random_(random),
        neighbours_(checks),
        by_degree_{random.permutation(checks)},
        marks_(checks),
        degrees_(checks) {}

  /// Empty if a check cannot be found at `least` distance or more.
  std::vector<int> add_variable(int weight, int least) {
    std::vector<int> column;
    while (length(column) < weight) {
      grow_ball(column);
      const int check = choose(least);
      if (check < 0) return {};
      column.push_back(check);
    }
    for (const int check : column) {
      std::ranges::copy_if(column, std::back_inserter(neighbours_[check]), [&](int other) { return other != check; });
      if (++degrees_[check] == length(by_degree_)) by_degree_.emplace_back();
      by_degree_[degrees_[check]].push_back(check);
    }
    return column;
  }

 private:
  /// Candidates that are always looked at. Eight times as many are tried before an edge makes do with a shorter
  /// distance than edges had before it.
  static constexpr int sample = 16;

  /// A check that is this far counts as out of reach. While the graph is nearly a tree, two balls meet only when they
  /// hold most of it.
  static constexpr int far = 14;

  struct Mark {
    int ball = 0;  ///< the last ball that held the check
    int probe = 0;
    int distance = 0;
  };

  void grow_ball(const std::vector<int>& column) {
    ++ball_;
    queue_ = column;
    for (const int check : column) marks_[check] = {.ball = ball_};
    const double enough = std::sqrt(sample * static_cast<double>(marks_.size())) / 2;
    std::size_t head = 0;
    // A level may be ten times all before it, so the size that it would have decides.
    double growth = 1;
    for (radius_ = 0;
         radius_ < far / 2 && head < queue_.size() && static_cast<double>(queue_.size()) * std::sqrt(growth) < enough;
         ++radius_) {
      const auto before = static_cast<double>(queue_.size());
      for (const std::size_t end = queue_.size(); head < end; ++head) {
        for (const int next : neighbours_[queue_[head]]) {
          if (marks_[next].ball == ball_) continue;
          marks_[next] = {.ball = ball_, .distance = radius_ + 1};
          queue_.push_back(next);
          __builtin_prefetch(neighbours_[next].data());
        }
      }
      growth = static_cast<double>(queue_.size()) / before;
    }
    is_closed_ = head == queue_.size();
  }

  int distance_to(int candidate, int least) {
    if (marks_[candidate].ball == ball_) return marks_[candidate].distance;
    if (is_closed_) return INT_MAX;
    queue_.assign(1, candidate);
    marks_[candidate].probe = ++probe_;
    std::size_t head = 0;
    for (int distance = radius_ + 1; head < queue_.size() && distance < std::max(far, least); ++distance) {
      for (const std::size_t end = queue_.size(); head < end; ++head) {
        for (const int next : neighbours_[queue_[head]]) {
          if (marks_[next].ball == ball_) return distance;
          if (std::exchange(marks_[next].probe, probe_) != probe_) queue_.push_back(next);
        }
      }
    }
    return INT_MAX;
  }

  /// Goes through the checks by degree, each list in random order. A list still holds those that have moved on.
  int choose(int least) {
    std::pair best{0, -1};
    int tried = 0;
    const auto is_content = [&] {
      return best.first == INT_MAX || (best.first >= least && tried >= (best.first >= reach_ ? sample : 8 * sample));
    };
    for (int degree = 0;
         degree < length(by_degree_) && !is_content() && (best.first < std::max(least, reach_) || tried == 0);
         ++degree) {
      std::vector<int>& list = by_degree_[degree];
      for (int left = length(list); left > 0 && !is_content(); --left) {
        std::swap(list[random_.below(left)], list[left - 1]);
        const int check = list[left - 1];
        if (degrees_[check] != degree) {
          list[left - 1] = list.back();
          list.pop_back();
          continue;
        }
        ++tried;
        if (const int distance = distance_to(check, least); distance > best.first) best = {distance, check};
      }
    }
    reach_ = std::min(reach_, best.first);
    return best.first >= least ? best.second : -1;
  }

  Random& random_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<std::vector<int>> by_degree_;
  std::vector<Mark> marks_;
  std::vector<int> degrees_;
  std::vector<int> queue_;
  int ball_ = 0;
  int probe_ = 0;
  int radius_ = 0;
  bool is_closed_ = false;  ///< the ball holds all that can be reached
  int reach_ = INT_MAX;     ///< the least distance that an edge has had
};

}  // namespace

std::optional<TannerGraph> sampled_peg(const std::vector<int>& weights, int checks, int girth, Random& random) {
  SampledPeg growth(checks, random);
  std::vector<std::vector<int>> columns;
  for (const int weight : weights) {
    if (columns.emplace_back(growth.add_variable(weight, std::max(girth / 2 - 1, 1))).empty()) return std::nullopt;
  }
  return TannerGraph(checks, columns);
}

}  // namespace trapfree
