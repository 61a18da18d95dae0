#pragma once

#include <nlohmann/json.hpp>

#include "trapfree/code/named_codes.hpp"
#include "trapfree/study/reproduce.hpp"

namespace trapfree {

/// The result of `reproduce` as it is put together.
struct Reproduction {
  cluster::Runner& runner;
  const ReproduceRequest& request;
  Json comparisons = Json::array();
  Json skipped = Json::array();
  Json results = Json::array();

  void compare(const std::string& topic, const std::string& item, const Json& printed, const Json& computed) {
    comparisons.push_back({{"topic", topic},
                           {"item", item},
                           {"printed", printed},
                           {"computed", computed},
                           {"agrees", printed == computed}});
  }
};

inline Code paper_code(std::string_view name) {
  return named_code(name).value();
}  // NOLINT(bugprone-unchecked-optional-access)

void reproduce_curves(Reproduction& paper);

}  // namespace trapfree
