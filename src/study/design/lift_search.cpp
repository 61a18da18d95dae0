#include "study/design/lift_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <tuple>
#include <utility>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

std::string lift_digest(const BlockMatrix& w) {
  std::string text = w.group.name();
  for (const Column& column : w.columns) text += ';' + join(column, " ");
  for (const Term& term : w.further_terms) text += fmt::format("+{} {} {}", term.row, term.column, term.symbol);
  return fingerprint_text(text);
}

double total_of(std::span<const ColumnCost> costs) {
  double total = 0;
  for (const ColumnCost& cost : costs) total += cost.shared;
  return total;
}

/// A task's cost goes under its number, unless it is infinite.
cluster::Tally encode_cost(std::uint64_t task, const ColumnCost& cost) {
  cluster::Tally tally{.counts = {{"work", cost.work}}};
  if (std::isfinite(cost.whole))
    tally.sums = {{fmt::format("w{}", task), cost.whole},
                  {fmt::format("s{}", task), cost.small},
                  {fmt::format("t{}", task), cost.shared}};
  return tally;
}

ColumnCost decode_cost(const cluster::Tally& total, std::size_t task) {
  if (!total.sums.contains(fmt::format("w{}", task))) return {.whole = HUGE_VAL, .shared = HUGE_VAL};
  return {.whole = total.sum(fmt::format("w{}", task)),
          .small = total.sum(fmt::format("s{}", task)),
          .shared = total.sum(fmt::format("t{}", task))};
}

}  // namespace

LiftSearch::LiftSearch(cluster::Runner& runner, BlockMatrix start, const Variables& fixed, std::uint64_t seed)
    : runner_(runner), random_(seed, fingerprint(lift_digest(start))), present_(start), best_(std::move(start)) {
  for (int j = 0; j < length(best_.columns); ++j) {
    for (int i = 0; i < best_.rows(); ++i) {
      if (best_.columns[j][i] != zero_block) entries_.push_back({i, j, -1});
    }
  }
  for (int term = 0; term < length(best_.further_terms); ++term)
    entries_.push_back({best_.further_terms[term].row, best_.further_terms[term].column, term});
  std::erase_if(entries_, [&](const Entry& entry) { return std::ranges::binary_search(fixed, entry.column); });
}

bool LiftSearch::apply(BlockMatrix& w, const Change& change) const {
  const Entry& entry = entries_[change.entry];
  if (std::ranges::count(w.terms(entry.row, entry.column), change.symbol) > 0) return false;
  (entry.term < 0 ? w.columns[entry.column][entry.row] : w.further_terms[entry.term].symbol) = change.symbol;
  return true;
}

cluster::Tally LiftSearch::run(cluster::Job job, const LiftRules& rules, const std::string& inputs) {
  job.inputs = fingerprint_text(rules.text() + inputs);
  job.status = [this](const cluster::Tally& /*total*/) {
    return fmt::format("step {}, cost {:.3g}", steps_, best_cost_);
  };
  auto [total, complete] = runner_.run(job);
  has_time_ = has_time_ && complete;
  work_ += total.count("work");
  return std::move(total);
}

std::vector<LiftSearch::Change> LiftSearch::draw_changes() {
  std::vector<Change> changes = std::exchange(leftovers_, {});
  const int q = present_.group.order();
  for (bool refilled = false; changes.size() < width_ && (!untried_.empty() || !refilled);) {
    if (untried_.empty()) {
      // Each entry with each symbol, or with 64 of them in a large group.
      refilled = true;
      for (int entry = 0; entry < length(entries_); ++entry) {
        for (int i = 0; i < std::min(q, 64); ++i)
          untried_.push_back({entry, q <= 64 ? i : static_cast<int>(random_.below(q))});
      }
      random_.shuffle(untried_);
    }
    if (costs_[entries_[untried_.back().entry].column].whole > 0) changes.push_back(untried_.back());
    untried_.pop_back();
  }
  return changes;
}

std::vector<LiftSearch::Change> LiftSearch::helpful(const std::vector<Change>& changes, const LiftRules& rules) {
  cluster::Job job{"changes of a lift", "search for W", changes.size()};
  job.make_worker = [&](const CancelFlag& cancelled) {
    return [&](std::uint64_t task) {
      BlockMatrix w = present_;
      const int column = entries_[changes[task].entry].column;
      return encode_cost(task, apply(w, changes[task]) ? column_cost(w, column, rules, &costs_[column], &cancelled)
                                                       : ColumnCost{.whole = HUGE_VAL, .work = 100});
    };
  };
  std::string inputs = lift_digest(present_);
  for (const auto& [entry, symbol] : changes)
    inputs += fmt::format(" {} {} {} {}", entries_[entry].row, entries_[entry].column, entries_[entry].term, symbol);
  const cluster::Tally total = run(job, rules, inputs);
  std::vector<std::pair<double, int>> gains;
  for (int i = 0; i < length(changes); ++i) {
    // A change that gains nothing is taken too while a constraint is broken, to move along the plateau.
    const double before = costs_[entries_[changes[i].entry].column].whole;
    const double after = decode_cost(total, i).whole;
    if (after < before * (before >= LiftRules::violation / 100 ? 1 + 1e-9 : 1 - 1e-9))
      gains.emplace_back(after - before, i);
  }
  std::ranges::sort(gains);
  std::vector<Change> chosen;
  for (const auto& [gain, i] : gains) {
    const auto same_column = [&, column = entries_[changes[i].entry].column](const Change& other) {
      return entries_[other.entry].column == column;
    };
    if (std::ranges::none_of(chosen, same_column)) chosen.push_back(changes[i]);
    if (leftovers_.size() < width_ / 4 && gain < 0) leftovers_.push_back(changes[i]);
  }
  return chosen;
}

void LiftSearch::take_cheapest(const std::vector<BlockMatrix>& lifts, const LiftRules& rules) {
  const std::size_t columns = present_.columns.size();
  cluster::Job job{"costs of lifts", "search for W", lifts.size() * columns};
  job.make_worker = [&](const CancelFlag& cancelled) {
    return [&](std::uint64_t task) {
      return encode_cost(
          task, column_cost(lifts[task / columns], static_cast<int>(task % columns), rules, nullptr, &cancelled));
    };
  };
  std::string inputs;
  for (const BlockMatrix& w : lifts) inputs += lift_digest(w);
  const cluster::Tally total = run(job, rules, inputs);
  if (!has_time_) return;
  std::vector<ColumnCost> all;
  for (std::size_t task = 0; task < job.tasks; ++task) all.push_back(decode_cost(total, task));
  const auto costs_of = [&](std::size_t lift) { return std::span(all).subspan(lift * columns, columns); };
  std::size_t cheapest = 0;
  for (std::size_t lift = 1; lift < lifts.size(); ++lift)
    cheapest = total_of(costs_of(lift)) <= total_of(costs_of(cheapest)) ? lift : cheapest;
  present_ = lifts[cheapest];
  costs_.assign(costs_of(cheapest).begin(), costs_of(cheapest).end());
  if (total_of(costs_) < best_cost_) std::tie(best_, best_cost_) = std::pair(present_, total_of(costs_));
}

bool LiftSearch::descend(const LiftRules& rules, double seconds, int steps) {
  best_cost_ = HUGE_VAL;
  work_ = 0;
  // A long descent is one for a cluster, and takes wider steps.
  width_ = std::isfinite(seconds) ? static_cast<std::size_t>(std::clamp(2 * seconds, 384.0, 4096.0)) : 384;
  take_cheapest({best_}, rules);
  const std::size_t neighbours = entries_.size() * std::min(present_.group.order(), 64);
  for (std::size_t fruitless = 0;
       has_time_ && best_cost_ > 0 && !entries_.empty() && steps-- > 0 && 2e-9 * static_cast<double>(work_) < seconds;
       ++steps_) {
    const std::vector<Change> changes = helpful(draw_changes(), rules);
    std::vector<BlockMatrix> lifts;
    BlockMatrix w = present_;
    for (int i = 0; i < std::min(length(changes), 8); ++i) {
      apply(w, changes[i]);
      if (std::has_single_bit(i + 1U)) lifts.push_back(w);
    }
    fruitless = lifts.empty() ? fruitless + width_ : 0;
    if (fruitless >= std::min<std::size_t>(neighbours, 8 * width_)) {
      // Of some random changes of three entries, the least harmful is taken.
      for (fruitless = 0; lifts.size() < 4;) {
        lifts.push_back(best_);
        for (int i = 0; i < 3; ++i)
          apply(lifts.back(), {static_cast<int>(random_.below(entries_.size())),
                               static_cast<int>(random_.below(best_.group.order()))});
      }
    }
    if (!lifts.empty() && has_time_) take_cheapest(lifts, rules);
  }
  return has_time_;
}

}  // namespace trapfree
