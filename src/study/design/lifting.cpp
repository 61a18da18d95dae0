#include <algorithm>
#include <cmath>

#include "study/design/lift_search.hpp"
#include "study/sets/set_job.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/study/construction.hpp"

namespace trapfree {

Construction lift_protograph(cluster::Runner& runner, const Protograph& base, const Group& group,
                             const Constraints& constraints, const ConstructionSettings& settings) {
  if (!group.is_abelian()) refuse("`group`: a base is lifted over a group, and not over a Latin square");
  Random random(settings.seed);
  LiftSearch search(runner, base.random_lift(group, random), {}, settings.seed);
  at_place("`forbidden`", [&] { require_known_sets(search.best().lift(), {constraints.forbidden}); });
  LiftRules rules{.constraints = constraints, .punctured = base.punctured};
  rules.constraints.girth = constraints.girth > 0 ? constraints.girth : 6;
  // Short cycles are quick to find, and the fewer there are the quicker are the sets.
  const bool has_time =
      search.descend({.constraints = {.girth = rules.constraints.girth}}, HUGE_VAL, settings.attempts) &&
      search.descend(rules, HUGE_VAL, settings.attempts - search.steps());
  Construction made{
      .code = base.code_of(search.best()), .attempts = std::max(search.steps(), 1), .timed_out = !has_time};
  runner.set_time_limit(cluster::no_time_limit);
  made.verdict = verify(runner, Subject(made.code), rules.constraints);
  made.reached = made.verdict.holds();
  made.code.origin = {.constraints = made.reached ? made.verdict.constraints : "", .seed = settings.seed};
  return made;
}

}  // namespace trapfree
