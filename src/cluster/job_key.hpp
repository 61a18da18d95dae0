// How the checkpoint and the ranks tell one job from another.
#pragma once

#include <string>

#include "trapfree/cluster/job.hpp"

namespace trapfree::cluster {

/// All that the tallies of `job` depend on, within a `part` of the command if that is not empty.
std::string plain_key(const std::string& part, const Job& job);
/// What the ranks compare: the key and the number of tasks.
std::string signature_of(const std::string& key, const Job& job);
/// Throws InputError unless the signatures are equal.
void require_same_job(const std::string& of_worker, const std::string& of_master);
/// Says that `source` has another platform than `job` has here.
std::string platform_notice(const std::string& source, const std::string& platform, const Job& job);

}  // namespace trapfree::cluster
