#include "study/sets/set_job.hpp"

#include <algorithm>
#include <functional>

#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

std::vector<SetRange> hashed_ranges(const SetQuery& query) {
  std::vector<SetRange> hashed;
  for (const SetSelector& sets : query.selectors) {
    for (const auto* ranges : {&sets.ranges, &sets.from}) {
      std::ranges::copy_if(*ranges, std::back_inserter(hashed),
                           [](const SetRange& range) { return range.index.starts_with('x'); });
    }
  }
  return hashed;
}

/// Nothing if that cannot be told.
std::optional<bool> is_type_name(const TannerGraph& graph, const SetRange& range) {
  const auto weight = graph.column_weight();
  return weight ? has_hashed_type(range.text(), range.max_a, range.max_b, *weight) : std::nullopt;
}

}  // namespace

cluster::Job set_job(cluster::Runner& runner, const Subject& subject, const SetQuery& query, const std::string& label,
                     std::function<SetCollector()> make_collector, const std::string& inputs) {
  const auto make_search = [&](SetSearch::Cut cut) {
    return SetSearch::for_sets(subject.code.graph, subject.symmetry, query, cut);
  };
  return set_job(runner, subject, make_search, label, std::move(make_collector), inputs);
}

cluster::Job set_job(cluster::Runner& runner, const Subject& subject,
                     const std::function<SetSearch(SetSearch::Cut)>& make_search, const std::string& label,
                     std::function<SetCollector()> make_collector, const std::string& inputs) {
  cluster::Job job = subject.job(label, label, UINT64_MAX);
  job.inputs += inputs;
  const bool sliced = runner.has_stored(job);
  const SetSearch search = make_search(sliced ? SetSearch::Cut::sliced : SetSearch::Cut::pieces);
  job.tasks = search.tasks();
  job.method = sliced ? 1 : 2;
  job.make_splitting_worker = [search, sliced, make = std::move(make_collector)](const CancelFlag& cancelled) {
    return [whole = sliced ? search.worker(&cancelled) : nullptr,
            part = sliced ? nullptr : search.piece_worker(&cancelled),
            collector = make()](const cluster::Piece& piece, std::vector<cluster::Tally::Row>& rest) {
      cluster::Tally tally;
      const SetVisitor visit = [&](const FoundSet& set) { return collector.add(set, tally); };
      const std::uint64_t work =
          whole ? whole(piece.task, visit) : part(piece.task, piece.place, piece.generation, rest, visit);
      tally.counts["work"] = work;
      if (collector.finish) collector.finish(tally);
      return tally;
    };
  };
  return job;
}

SetCollector orbit_lister() {
  return {[](const FoundSet& set, cluster::Tally& tally) {
    auto& row = tally.rows[set.type->name].emplace_back(1, static_cast<int>(set.orbit_size));
    row.insert(row.end(), set.variables.begin(), set.variables.end());
    std::sort(row.begin() + 1, row.end());
    tally.counts["sets"] += set.orbit_size;
    return true;
  }};
}

std::string query_text(const SetQuery& query) {
  std::vector<std::string> parts;
  std::ranges::transform(query.selectors, std::back_inserter(parts), &SetSelector::text);
  if (query.leaves) parts.emplace_back("with leaves");
  if (query.trees) parts.emplace_back("with trees");
  if (query.non_elementary) parts.emplace_back("non-elementary too");
  return join(parts, "; ");
}

void require_known_sets(const TannerGraph& graph, const SetQuery& query) {
  const auto weight = graph.column_weight();
  for (SetSelector sets : query.selectors) {
    // An irregular code may have any class, but its numbered types are those of weight 3.
    const auto is_untyped = [](const SetRange& range) { return range.index.empty(); };
    if (!weight) std::erase_if(sets.ranges, is_untyped);
    if (!weight) std::erase_if(sets.from, is_untyped);
    sets.require_known(weight.value_or(3));
  }
  for (const SetRange& range : hashed_ranges(query)) {
    if (is_type_name(graph, range) == false)
      refuse("there is no type {} at column weight {}", range.text(), graph.max_column_weight());
  }
}

std::vector<std::string> unproved_name_warnings(const TannerGraph& graph, const SetQuery& query,
                                                const std::function<bool(const std::string&)>& was_found) {
  std::vector<std::string> warnings;
  for (const SetRange& range : hashed_ranges(query)) {
    if (was_found(range.text()) || is_type_name(graph, range)) continue;
    warnings.push_back(fmt::format(
        "no set has the name {}, and its class is too large to tell whether any type has; a mistyped hash would give "
        "the same answer",
        range.text()));
  }
  return warnings;
}

}  // namespace trapfree
