// How a command gets at its CODE.
#pragma once

#include "cli/invocation.hpp"

namespace trapfree::cli {

Options code_file_options();
/// The same, and --no-symmetry.
Options subject_options();

/// A code file or a named code, as those options shape it. Logs how a file was read.
Code load_code(Invocation& call, const Arguments& args, const std::string& name);
inline Code load_code(Invocation& call, const std::string& name) { return load_code(call, call.args, name); }

}  // namespace trapfree::cli
