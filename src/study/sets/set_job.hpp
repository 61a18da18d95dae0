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

/// A search for the sets of `query`, as a job whose tasks split. Each tally also counts the "work" of its task.
/// If the checkpoint holds the job as release 1.0 cut it, it goes on that way.
/// @param inputs  what the collector's tallies depend on, if the label does not say
cluster::Job set_job(cluster::Runner& runner, const Subject& subject, const SetQuery& query, const std::string& label,
                     std::function<SetCollector()> make_collector, const std::string& inputs = "");
/// The same for any search.
cluster::Job set_job(cluster::Runner& runner, const Subject& subject,
                     const std::function<SetSearch(SetSearch::Cut)>& make_search, const std::string& label,
                     std::function<SetCollector()> make_collector, const std::string& inputs = "");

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
