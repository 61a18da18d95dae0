#pragma once

#include <map>
#include <string>

#include "cluster/dispatcher.hpp"

namespace trapfree::cluster {

/// The state of every job of one command.
struct CheckpointContent {
  std::string command;
  /// By key. Version 1 filed a job under its bare identity, and it stays there until a job takes it up.
  std::map<std::string, JobState> jobs;
};

/// Throws InputError if the bytes are damaged.
CheckpointContent parse_checkpoint(std::string_view bytes);

/// A checkpoint file that this process holds for itself.
class Checkpoint {
 public:
  /// Reads the file if it is there. Throws InputError, and leaves it untouched, if it is damaged, belongs to
  /// another command or is in use.
  Checkpoint(std::string path, const std::string& command, const std::vector<std::string>& former_commands);

  /// The state of `job`, which is filed under `key`; `in_part` says that the command has named parts.
  JobState& state_of(const std::string& key, const Job& job, bool in_part);
  [[nodiscard]] bool has_work(const std::string& key, const Job& job, bool in_part) const;
  [[nodiscard]] bool is_resumed() const { return resumed_; }
  void save() const;
  void remove() const;

 private:
  /// An advisory lock on a file beside the checkpoint, which is itself replaced at each save.
  class Lock {
   public:
    explicit Lock(const std::string& checkpoint);
    Lock(const Lock&) = delete;
    Lock& operator=(const Lock&) = delete;
    ~Lock();

   private:
    std::string path_;
    int descriptor_ = -1;
  };

  [[nodiscard]] bool has_former_state(const Job& job, bool in_part) const;

  std::string path_;
  Lock lock_;
  bool resumed_ = false;
  CheckpointContent content_;
};

}  // namespace trapfree::cluster
