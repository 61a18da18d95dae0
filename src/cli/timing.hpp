#pragma once

#include "trapfree/base/json.hpp"
#include "trapfree/cluster/runner.hpp"

namespace trapfree::cli {

/// What --timing writes.
Json timing_document(const cluster::Runner& runner);

}  // namespace trapfree::cli
