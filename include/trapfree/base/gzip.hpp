#pragma once

#include <string>
#include <string_view>

namespace trapfree {

[[nodiscard]] inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

/// The content of gzip or zlib data. Throws InputError if it is damaged, or larger than the limit on a file.
std::string inflated(std::string_view bytes);

/// `bytes` as they are, or their content if gzip has packed them. Throws as `inflated` does.
std::string without_gzip(std::string bytes);

}  // namespace trapfree
