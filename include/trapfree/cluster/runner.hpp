#pragma once

#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "trapfree/cluster/job.hpp"
#include "trapfree/cluster/timing.hpp"
#include "trapfree/cluster/world.hpp"

namespace trapfree::cluster {

class Checkpoint;
struct JobState;

inline constexpr double no_time_limit = std::numeric_limits<double>::infinity();

struct Progress {
  std::string label;
  std::string status;
  double fraction;
  double seconds;  ///< since this job began in this run
  double tasks_per_second;
  double seconds_left;  ///< a projection; may be infinite
};

struct RunSettings {
  int threads = 0;  ///< on each rank; 0 for its share of the cores
  double time_limit = no_time_limit;
  std::string checkpoint;  ///< a path, or empty for none
  double checkpoint_interval = 60;
  /// Says what the run computes, leaving out its budget. A checkpoint of another command is refused.
  std::string command;
  /// Called on the master a few times a second.
  std::function<void(const Progress&)> on_progress;
  /// Other spellings of `command` that a checkpoint may hold.
  std::vector<std::string> former_commands;
  /// Called on the master, once for each of `Runner::notices`.
  std::function<void(const std::string&)> on_notice;
  bool timed = false;  ///< keep `Runner::timings`
};

struct RankUsage {
  int threads = 0;
  std::uint64_t tasks = 0;
  double busy_seconds = 0;  ///< summed over its threads
};

/// Runs jobs on the threads of this process or of all ranks. The master hands out tasks on demand, and computes too.
class Runner {
 public:
  /// On the threads of this process.
  explicit Runner(RunSettings settings = {});
  /// On all ranks of `world`, which must outlive the runner.
  Runner(World& world, RunSettings settings);
  ~Runner();

  /// Every rank calls this with the same job, and gets the same outcome. Throws InputError if a rank has another job,
  /// Interrupted after a stop signal, and whatever a task throws.
  ///
  /// No two calls share their place in the checkpoint, even for one identity, as their budgets may differ.
  Outcome run(const Job& job);
  /// Whether the checkpoint holds work that `run(job)` would go on from. Every rank must ask, and all get one answer.
  bool has_stored(const Job& job);
  /// Files the jobs from now on under `name`. A command that may skip some of its parts when it is resumed gives each
  /// part a name, so that the others find their own jobs again.
  void enter_part(std::string name) { part_ = std::move(name); }

  /// Allows `seconds` from now for all the jobs to come.
  void set_time_limit(double seconds);
  [[nodiscard]] bool is_master() const { return world_.is_master(); }
  [[nodiscard]] World& world() const { return world_; }

  /// These describe the run on the master.
  [[nodiscard]] bool is_resumed() const;
  [[nodiscard]] const std::vector<RankUsage>& usage() const { return usage_; }
  [[nodiscard]] double job_seconds() const { return job_seconds_; }
  /// What a user should know of how the results came about, such as a change of platform.
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }
  /// One for each job so far, if the run is `timed`.
  [[nodiscard]] const std::vector<JobTiming>& timings() const { return timings_; }
  /// The processor time of the calling thread outside jobs, since it began: work that no worker can share.
  [[nodiscard]] double serial_seconds() const;

  void save_checkpoint();
  void remove_checkpoint();

 private:
  class MasterLoop;

  void start();
  [[nodiscard]] std::string key_of(const Job& job) const;
  Outcome lead(const Job& job, const std::string& key);
  Outcome follow(const Job& job, const std::string& key);
  void notice(const std::string& text);

  World alone_;
  World& world_;
  RunSettings settings_;
  std::unique_ptr<Checkpoint> checkpoint_;
  std::uint64_t job_number_ = 0;
  double deadline_ = no_time_limit;
  double last_save_ = 0;
  double job_seconds_ = 0;
  std::vector<RankUsage> usage_;
  std::string part_;
  std::map<std::string, int> times_run_;  ///< by key, without the number that tells repeats apart
  std::vector<std::string> notices_;
  std::vector<JobTiming> timings_;
  double leading_seconds_ = 0;  ///< the processor time of the master within jobs
};

}  // namespace trapfree::cluster
