#include "trapping/plan_walker.hpp"

#include <algorithm>
#include <array>

namespace trapfree {

bool PlanWalker::walk(const SearchPlan& plan, int root, Slice slice, const Visitor& visit) {
  steps_ = plan.steps().data();
  visit_ = &visit;
  slice_ = slice;
  return try_variable(steps_[0], root);
}

bool PlanWalker::try_variable(const SearchPlan::Step& step, int variable) {
  const auto checks = graph_.checks_of(variable);
  Mask joins = 0;
  int degrees = 0;
  for (const int check : checks) {
    const Mark mark = marks_[check];
    joins |= Mask{mark.degree} << mark.position;
    degrees += mark.degree;
  }
  // A check of degree two, or a variable that is in the set already, shows as a surplus of degrees.
  if (joins != step.joins || degrees != step.degree) return true;
  variables_[size_] = variable;
  const auto holds = [&](const auto& ordering) {
    return std::ranges::all_of(ordering,
                               [&](const auto& pair) { return variables_[pair.first] < variables_[pair.second]; });
  };
  if (!step.orderings.empty() && std::ranges::none_of(step.orderings, holds)) return true;
  if (size_ > 0 && !slice_.enters(size_ + 1)) return true;

  const int position = size_++;
  Mask free = 0;
  for (int slot = 0; slot < length(checks); ++slot) {
    Mark& mark = marks_[checks[slot]];
    if (mark.degree == 0) {
      mark = {1, static_cast<std::uint8_t>(position), static_cast<std::uint8_t>(slot)};
      free |= Mask{1} << slot;
    } else {
      mark.degree = full;
      free_[mark.position] ^= Mask{1} << mark.slot;
    }
  }
  checks_[position] = checks.data();
  free_[position] = free;
  const bool go_on = follow(step);
  for (const int check : checks) {
    Mark& mark = marks_[check];
    if (mark.degree == full) free_[mark.position] ^= Mask{1} << mark.slot;
    mark.degree = mark.degree == full ? 1 : 0;
  }
  --size_;
  return go_on;
}

bool PlanWalker::follow(const SearchPlan::Step& step) {
  work_ += 4 + step.next.size();  // Placing a variable costs about as much as looking at four.
  if (!step.patterns.empty() && slice_.owns(size_)) {
    for (const int pattern : step.patterns) {
      if (!(*visit_)(pattern, std::span(variables_.data(), size_))) return false;
    }
  }
  if (!std::ranges::all_of(step.pairs, [&](Mask pair) { return look_up_for_all(step, pair); })) return false;
  return std::ranges::all_of(step.next, [&](int index) {
    const SearchPlan::Step& next = steps_[index];
    return next.degree == 1 ? branch(next) : !step.pairs.empty() || look_up(next);
  });
}

bool PlanWalker::look_up(const SearchPlan::Step& step) {
  const int first = std::countr_zero(step.joins);
  const int second = std::countr_zero(step.joins & (step.joins - 1));
  for (Mask left = free_[first]; left != 0; left &= left - 1) {
    const int check = checks_[first][std::countr_zero(left)];
    for (Mask right = free_[second]; right != 0; right &= right - 1) {
      const int variable = graph_.common_variable(check, checks_[second][std::countr_zero(right)]);
      if (variable >= 0 && !try_variable(step, variable)) return false;
    }
  }
  return true;
}

bool PlanWalker::look_up_for_all(const SearchPlan::Step& step, Mask pair) {
  const int first = std::countr_zero(pair);
  const int second = std::countr_zero(pair & (pair - 1));
  for (Mask left = free_[first]; left != 0; left &= left - 1) {
    const int check = checks_[first][std::countr_zero(left)];
    for (Mask right = free_[second]; right != 0; right &= right - 1) {
      const int variable = graph_.common_variable(check, checks_[second][std::countr_zero(right)]);
      if (variable < 0) continue;
      Mask joins = 0;
      for (const int met : graph_.checks_of(variable)) joins |= Mask{marks_[met].degree} << marks_[met].position;
      if (lowest_two(joins) != pair) continue;
      for (const int index : step.next) {
        if (steps_[index].joins == joins && !try_variable(steps_[index], variable)) return false;
      }
    }
  }
  return true;
}

bool PlanWalker::branch(const SearchPlan::Step& step) {
  if (cancel_ != nullptr && cancel_->load(std::memory_order_relaxed)) return false;
  // Where only look-ups follow, most variables fail them all, and that shows before the variable is added.
  // Beyond 16 checks to close on, nearly every variable passes, and the screen is left out.
  std::array<const std::uint8_t*, 16> targets;  // NOLINT(*-member-init): filled as far as it is read
  std::size_t target_count = 0;
  bool screen = step.closes_with != 0 && graph_.partners(0) != nullptr;
  for_each_bit(screen ? step.closes_with : 0, [&](int position) {
    for_each_free_check(position, [&](int check) {
      screen = screen && target_count < targets.size();
      if (screen) targets[target_count++] = graph_.partners(check);
    });
  });

  const int parent = std::countr_zero(step.joins);
  for (Mask slots = free_[parent]; slots != 0; slots &= slots - 1) {
    const int shared = checks_[parent][std::countr_zero(slots)];
    const auto row = graph_.variables_of(shared);
    work_ += row.size();
    for (const int variable : row) {
      if (screen) {
        unsigned hits = 0;
        for (const int check : graph_.checks_of(variable)) {
          unsigned partners = 0;
          for (std::size_t i = 0; i < target_count; ++i) partners |= targets[i][check];
          hits |= check == shared ? 0 : partners;
        }
        if (hits == 0) continue;
      }
      if (!try_variable(step, variable)) return false;
    }
  }
  return true;
}

}  // namespace trapfree
