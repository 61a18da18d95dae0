#pragma once

#include <string>
#include <string_view>

#include "trapfree/base/json.hpp"

namespace trapfree::cli {

/// A message of the library, with each argument that it names in backticks replaced by the option that sets it.
std::string with_flags(std::string_view message);
/// The same for all the warnings and notes of a result.
void use_flags(Json& result);

}  // namespace trapfree::cli
