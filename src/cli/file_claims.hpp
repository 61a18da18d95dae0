#pragma once

#include <string>
#include <vector>

namespace trapfree::cli {

/// The files that one command reads and writes, by where they really lie, so that no write lands on another's file.
/// For the master. A clash throws InputError.
class FileClaims {
 public:
  void reads(const std::string& path) { inputs_.push_back(path); }
  /// `replaces_input` allows it to be a file that the command has read.
  void writes(const std::string& path, bool replaces_input = false);
  /// The files of a report or a design anywhere under `directory`.
  void writes_under(const std::string& directory) { directories_.push_back(directory); }

 private:
  std::vector<std::string> inputs_;
  std::vector<std::string> outputs_;
  std::vector<std::string> directories_;
};

}  // namespace trapfree::cli
