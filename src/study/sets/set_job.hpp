#pragma once

#include <optional>

#include "trapfree/cluster/runner.hpp"
#include "trapfree/study/subject.hpp"
#include "trapfree/trapping/set_search.hpp"

namespace trapfree {

/// Turns the sets that one thread finds into tallies.
struct SetCollector {
  /// Returns whether the task is to go on.
  std::function<bool(const FoundSet&, cluster::Tally&)> add;
  /// Optional; called at the end of each task.
  std::function<void(cluster::Tally&)> finish;
};

/// The tasks of `search` as a job. Each tally also counts the "work" of its task.
cluster::Job set_job(const Subject& subject, const SetSearch& search, const std::string& label,
                     std::function<SetCollector()> make_collector);

/// A collector that lists one set of each orbit under the name of its type, as (orbit size, variables…), and counts
/// the "sets".
SetCollector orbit_lister();

std::string query_text(const SetQuery& query);

/// Throws InputError if the query names a class or type that the code cannot have.
void require_known_sets(const TannerGraph& graph, const SetQuery& query);

/// One warning for each name by hash that the search has not met, and that cannot be shown to name a type.
std::vector<std::string> unproved_name_warnings(const TannerGraph& graph, const SetQuery& query,
                                                const std::function<bool(const std::string&)>& was_found);

}  // namespace trapfree
