#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "trapfree/code/symmetry.hpp"
#include "trapfree/trapping/search_tasks.hpp"
#include "trapfree/trapping/set_selector.hpp"

namespace trapfree {

/// Which sets to find. They are connected and hold a cycle; by default they are leafless and elementary.
/// A type that is asked for by name is found whatever it is.
struct SetQuery {
  std::vector<SetSelector> selectors;
  bool leaves = false;          ///< a variable may have fewer than two even checks
  bool non_elementary = false;  ///< a check may have more than two neighbours
  bool trees = false;           ///< a set need not hold a cycle, and may have leaves
};

/// One set that stands for its whole orbit.
struct FoundSet {
  std::span<const int> variables;
  std::uint64_t orbit_size;
  const Type* type;  ///< null for a codeword search; otherwise valid as long as the worker
};

/// Returns whether the task is to go on.
using SetVisitor = std::function<bool(const FoundSet&)>;

/// An exhaustive search, cut into tasks that together visit exactly one set of each orbit.
/// The graph and the symmetry must outlive it.
class SetSearch {
 public:
  /// Runs one task and returns a machine-independent measure of its work. Each thread needs its own worker.
  using Worker = std::function<std::uint64_t(std::uint64_t task, const SetVisitor& visit)>;

  /// The same for the part of a task at `place`, as far as the work of that generation goes. It adds the places of what
  /// is left to `rest`.
  using PieceWorker = std::function<std::uint64_t(std::uint64_t task, const std::vector<int>& place, int generation,
                                                  std::vector<std::vector<int>>& rest, const SetVisitor& visit)>;

  /// `sliced` cuts the search into tasks beforehand, as release 1.0 did, and is there for its checkpoints. `pieces` has
  /// a task for each root and prunes harder.
  enum class Cut { sliced, pieces };

  /// Grows sets along the ontology where the code is regular, has no 4-cycle and the types are numbered, and
  /// decides check by check elsewhere.
  static SetSearch for_sets(const TannerGraph& graph, const Symmetry& symmetry, const SetQuery& query,
                            Cut cut = Cut::sliced);
  /// The second method alone.
  static SetSearch by_branching(const TannerGraph& graph, const Symmetry& symmetry, const SetQuery& query,
                                Cut cut = Cut::sliced);
  /// The codewords of exactly `weight`. No nonzero codeword may be lighter than `known_distance`.
  static SetSearch for_codewords(const TannerGraph& graph, const Symmetry& symmetry, int weight, int known_distance,
                                 Cut cut = Cut::sliced);

  [[nodiscard]] std::uint64_t tasks() const { return tasks_.count(); }
  [[nodiscard]] Worker worker(const CancelFlag* cancel = nullptr) const;
  /// For a search that is cut into `pieces`.
  [[nodiscard]] PieceWorker piece_worker(const CancelFlag* cancel = nullptr) const;
  /// Runs all tasks on this thread and returns their work.
  std::uint64_t run(const SetVisitor& visit) const;

  /// Searches one slice from one root, and returns its work.
  using Walker = std::function<std::uint64_t(int root, Slice slice, const SetVisitor& visit)>;

 private:
  SetSearch(SearchTasks tasks, double nanoseconds, std::function<Walker(const CancelFlag*)> make_walker)
      : tasks_(std::move(tasks)), nanoseconds_(nanoseconds), make_walker_(std::move(make_walker)) {}
  static SetSearch by_plan(const TannerGraph& graph, const Symmetry& symmetry, const std::vector<const Type*>& types,
                           Cut cut);

  SearchTasks tasks_;
  double nanoseconds_;  ///< roughly what a set costs, from the shape of the graph alone
  std::function<Walker(const CancelFlag*)> make_walker_;
};

/// Whether `for_sets` grows the sets along the ontology.
bool follows_ontology(const TannerGraph& graph, const SetQuery& query);

}  // namespace trapfree
