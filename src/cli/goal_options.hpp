// The options of a lift, and of a design for the floor.
#pragma once

#include "cli/invocation.hpp"
#include "trapfree/study/design.hpp"

namespace trapfree::cli {

/// --base, and how it is read.
Options base_options();
Options goal_options();

/// The request of `construct --base`, or with `has_goal` that of `design --base` or `design --length`.
DesignRequest read_lift_or_goal(Invocation& call, const Arguments& args, bool has_goal);

}  // namespace trapfree::cli
