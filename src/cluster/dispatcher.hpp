#pragma once

#include <map>
#include <optional>
#include <set>

#include "cluster/message.hpp"

namespace trapfree::cluster {

/// How far a job has come: the tally of tasks 0 … merged − 1.
struct JobState {
  std::uint64_t merged = 0;
  Tally total;
  std::set<std::string> platforms;  ///< those that have contributed to the total
  int method = 0;                   ///< of the job; 0 for one from a checkpoint of version 1 that no job has taken up
};

/// The master's bookkeeping for one job, apart from threads, messages and clocks.
///
/// Batches grow while tasks prove short. Results that come early are held until those before them are in; when too
/// many are held, no new task goes out. A batch that is overdue goes to another rank as well, and the first result
/// to come back counts.
class Dispatcher {
 public:
  Dispatcher(const Job& job, JobState& state);

  void add_threads(int threads) { threads_ += threads; }
  /// Work for a free thread of `rank`, if there is any.
  std::optional<Batch> assign(int rank, double time);
  void accept(BatchResult result);

  [[nodiscard]] bool is_finished() const { return finished_; }
  /// The tasks that are done, merged or not, and half of those that are being worked on.
  [[nodiscard]] double tasks_reached() const;
  [[nodiscard]] std::size_t held_bytes() const { return held_bytes_; }

  /// Batches are made long enough that all threads together send no more.
  static constexpr double most_results_per_second = 10'000;
  static constexpr std::size_t most_held_bytes = std::size_t{64} << 20;

 private:
  struct Issued {
    std::uint64_t count;
    double time;
    std::vector<int> ranks;
  };

  std::optional<Batch> reassign(int rank, double time, double patience);
  void merge(std::vector<Tally>& tallies);
  void update_finished();

  const Job& job_;
  JobState& state_;
  bool finished_ = false;
  std::uint64_t next_;
  int threads_ = 0;
  std::uint64_t batch_size_ = 1;
  double batch_seconds_ = 0;  ///< a running mean
  std::map<std::uint64_t, Issued> issued_;
  std::map<std::uint64_t, std::vector<Tally>> held_;
  std::size_t held_bytes_ = 0;
};

}  // namespace trapfree::cluster
