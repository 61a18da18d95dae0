#include "construct/tabu_walk.hpp"

#include <algorithm>
#include <utility>

#include "trapfree/trapping/set_search.hpp"

namespace trapfree {
namespace {

/// About a thirtieth of a second.
constexpr double work_per_effort = 1e7;
/// Steps without a gain that end a walk: several times the longest tabu, so that it can leave a plateau.
constexpr double steps_per_effort = 60;
/// A step adds only a few columns, so a random sample of the candidates serves, and bounds the time of a pass.
constexpr std::size_t most_live = 2048;
constexpr std::size_t most_blocked = 1 << 16;
/// After an addition the strikes are out of date; this many refusals in a row make a new pass worth its cost.
constexpr int most_stale_refusals = 24;

}  // namespace

TabuWalk::TabuWalk(const RequestRules& rules, const StrikePlan& plan, const CancelFlag* cancel)
    : request_(rules.request),
      cancel_(cancel),
      capacity_(rules.capacity),
      stack_(rules, cancel),
      strikes_(rules, plan) {}

TabuWalk::Key TabuWalk::key_of(const Column& column) const {
  Key key = 0;
  for (int row = 1; row < request_.rows; ++row) key = key * request_.group.order() + column[row];
  return key;
}

Column TabuWalk::column_of(Key key) const {
  Column column(request_.rows, 0);
  for (int row = request_.rows - 1; row > 0; --row, key /= request_.group.order())
    column[row] = static_cast<int>(key % request_.group.order());
  return column;
}

void TabuWalk::lay_out() {
  std::vector<Column> columns;
  unit_of_.clear();
  for (int unit = 0; unit < length(units_); ++unit) {
    columns.insert(columns.end(), units_[unit].columns.begin(), units_[unit].columns.end());
    unit_of_.resize(columns.size(), unit);
  }
  stack_.assign(columns);
}

void TabuWalk::list_candidates(Column& column, int row, UnitMask lifted_by) {
  if (row == request_.rows) {
    auto& list = lifted_by == unstruck ? live_ : blocked_;
    list.push_back({key_of(column), lifted_by});
    work_ += 4;
    return;
  }
  const auto choose = [&](int symbol) {
    column[row] = symbol;
    const UnitMask still = lifted_by & strikes_.at_row(column, row);
    if (still != 0) list_candidates(column, row + 1, still);
  };
  if (row >= 2 && symmetry_->has_line()) return choose(symmetry_->on_line(row, column[1]));
  const int q = length(symbols_);
  work_ += q;
  for (int i = 0, at = static_cast<int>(random_->below(q));
       i < q && live_.size() < most_live && blocked_.size() < most_blocked; ++i) {
    choose(symbols_[at]);
    if (++at == q) at = 0;
  }
}

bool TabuWalk::try_candidate(Key key, UnitMask needed, int least_size) {
  // Orbits of more than 48 columns hardly ever fit. The work is in the units of the walker, about 3 ns each.
  std::vector<Column> orbit = symmetry_->orbit(column_of(key), std::min(capacity_ - length(unit_of_), 48));
  work_ += 30 + 15 * (orbit.empty() ? 48 : orbit.size());
  if (length(orbit) < least_size) return false;
  for (const Column& column : orbit) {
    for (int row = 1; row < request_.rows; ++row) {
      if ((strikes_.at_row(column, row) & needed) != needed) return false;
    }
  }
  key = key_of(orbit[0]);
  Memory& memory = memory_[key];
  const auto is_present = [&](Key other) { return std::ranges::find(units_, other, &Unit::key) != units_.end(); };
  if (memory.tabu_until >= step_ || std::exchange(memory.tried_in, trial_) == trial_) return false;
  if (memory.refused_with && std::ranges::all_of(*memory.refused_with, is_present)) return false;
  if (stack_.try_add(orbit)) {
    unit_of_.resize(stack_.columns().size(), length(units_));
    units_.push_back({key, std::move(orbit), step_});
    return true;
  }
  if (stack_.witness_columns().empty()) return false;
  memory.refused_with.emplace();
  for (const int column : stack_.witness_columns()) {
    if (column < length(unit_of_)) memory.refused_with->push_back(units_[unit_of_[column]].key);
  }
  return false;
}

bool TabuWalk::add_live() {
  ++trial_;
  random_->shuffle(live_);
  bool added = false;
  int refusals = 0;
  for (const Candidate& candidate : live_) {
    if (try_candidate(candidate.key, unstruck, 1)) {
      added = true;
      refusals = 0;
    }
    if (added && (++refusals > most_stale_refusals || (request_.columns > 0 && length(unit_of_) >= request_.columns)))
      break;
  }
  return added;
}

/// A tabu of random length, 3 to 10 steps, keeps the walk out of cycles of any one length.
void TabuWalk::retire(Key key) { memory_[key].tabu_until = step_ + 3 + static_cast<int>(random_->below(8)); }

bool TabuWalk::swap() {
  blocked_.insert(blocked_.end(), live_.begin(), live_.end());
  random_->shuffle(blocked_);
  const std::vector<Unit> before = units_;
  for (const int offset : random_->permutation(length(before) - fixed_)) {
    const int unit = fixed_ + offset;
    const UnitMask bit = UnitMask{1} << unit % 64;
    if (before[unit].since + 1 >= step_ && length(before) > fixed_ + 1) continue;
    units_ = before;
    units_.erase(units_.begin() + unit);
    lay_out();
    retire(before[unit].key);
    ++trial_;
    for (const Candidate& candidate : blocked_) {
      if ((candidate.lifted_by & bit) != 0 && try_candidate(candidate.key, bit, length(before[unit].columns)))
        return true;
    }
  }
  units_ = before;
  return false;
}

void TabuWalk::drop() {
  const auto unit = units_.begin() + fixed_ + static_cast<int>(random_->below(units_.size() - fixed_));
  retire(unit->key);
  units_.erase(unit);
  lay_out();
}

bool TabuWalk::record(Solution& best) {
  Solution current{0, 0, stack_.columns()};
  if (request_.columns > 0 && length(current.columns) > request_.columns) current.columns.resize(request_.columns);
  if (current.columns.empty() || current.columns.size() < best.columns.size()) return false;
  if (!request_.prefer_fewest.empty()) {
    const BlockMatrix w{request_.group, current.columns};
    const TannerGraph graph = w.lift();
    const Symmetry shifts = Symmetry::translations(w);
    std::uint64_t count = 0;
    work_ += 100'000 + SetSearch::for_sets(graph, shifts, {request_.prefer_fewest}).run([&](const FoundSet& set) {
      count += set.orbit_size;
      return true;
    });
    current.disfavoured = static_cast<int>(std::min<std::uint64_t>(count, INT_MAX));
  }
  if (!current.beats(best)) return false;
  best = std::move(current);
  return true;
}

Solution TabuWalk::run(const ColumnSymmetry& symmetry, const std::vector<Column>& start, double effort,
                       Random& random) {
  symmetry_ = &symmetry;
  random_ = &random;
  memory_.clear();
  units_.clear();
  step_ = 0;
  fixed_ = length(request_.fixed);
  for (const Column& column : start.empty() ? request_.fixed : start) {
    auto orbit = symmetry.orbit(column, capacity_);
    // A fixed column need not begin with 0, so it gets a key that no candidate has.
    const Key key = length(units_) < fixed_ ? ~units_.size() : key_of(column);
    if (!orbit.empty() && orbit[0] == column) units_.push_back({key, std::move(orbit), -2});
  }
  stack_.truncate(0);
  lay_out();

  Solution best;
  record(best);
  const std::uint64_t first_work = work();
  // The allowance starts anew at each improvement, so a promising walk goes on.
  std::uint64_t last_work = first_work;
  int last_step = 0;
  for (; cancel_ == nullptr || !cancel_->load(); ++step_) {
    const bool reached = request_.columns > 0 && length(best.columns) >= request_.columns;
    if ((reached && best.disfavoured == 0) || step_ - last_step > effort * steps_per_effort) break;
    if (static_cast<double>(work() - last_work) > effort * work_per_effort && step_ - last_step > effort) break;
    strikes_.compute(stack_, unit_of_);
    live_.clear();
    blocked_.clear();
    symbols_ = random.permutation(request_.group.order());
    Column column(request_.rows, 0);
    list_candidates(column, 1, unstruck);
    const bool full = request_.columns > 0 && length(unit_of_) >= request_.columns;
    if (full || !add_live()) {
      if (length(units_) == fixed_) break;
      if (!swap()) drop();
    }
    if (record(best)) {
      last_work = work();
      last_step = step_;
    }
  }
  return best;
}

}  // namespace trapfree
