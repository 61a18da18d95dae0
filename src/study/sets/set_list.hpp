#pragma once

#include <optional>

#include "trapfree/base/files.hpp"
#include "trapfree/cluster/job.hpp"
#include "trapfree/study/census.hpp"

namespace trapfree {

/// Streams the sets of a census to a file on the master. The total counts the bytes written, so a resumed run cuts
/// the file back to its checkpoint and goes on.
class SetList {
 public:
  SetList(const CensusRequest& request, const Symmetry& symmetry) : request_(request), symmetry_(symmetry) {}

  /// Writes the rows of `part`, as `orbit_lister` makes them, and takes them out of it.
  void take(cluster::Tally& total, cluster::Tally& part);
  void sync();
  /// Gives the file its real name.
  void commit(cluster::Tally total);

 private:
  void write(cluster::Tally& total, std::string_view text);
  [[nodiscard]] std::string partial_path() const { return request_.list_path + ".part"; }

  const CensusRequest& request_;
  const Symmetry& symmetry_;
  std::optional<PendingFile> file_;
};

}  // namespace trapfree
