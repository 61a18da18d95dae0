#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace trapfree {

/// Include <nlohmann/json.hpp> to use one.
using Json = nlohmann::ordered_json;

/// An object that holds `format` and `version`, as every stored file does.
Json new_document(std::string_view format, int version = 1);

/// Parses the bytes of a stored file of `format`. Throws InputError for bad syntax, another format or a version
/// after `newest`.
Json parse_document(std::string_view bytes, std::string_view format, int newest = 1);

/// JSON text with one line for each list of plain values.
std::string json_text(const Json& value);

}  // namespace trapfree
