#pragma once

#include <string_view>

#include "trapfree/base/json.hpp"
#include "trapfree/code/code.hpp"
#include "trapfree/decode/decoder_settings.hpp"
#include "trapfree/trapping/shape.hpp"

namespace trapfree {

/// The start of every stored result: `format`, `version` and `kind`.
Json new_result(std::string_view kind);
/// The same with `code`: its name, size and fingerprint.
Json new_result(std::string_view kind, const Code& code);
/// Appends to the list `warnings`, which a result has only if there are any.
void add_warnings(Json& result, const std::vector<std::string>& warnings);
/// Throws InputError unless the bytes are a result of this or an earlier release.
Json parse_result(std::string_view bytes);

/// The result of `inspect`: sizes, rank, girth, weights and W.
Json inspection(const Code& code);

/// Every setting that bears on the decoder, as results and saved frames hold it.
Json decoder_json(const DecoderSettings& settings);
/// The other way round. Throws InputError for an unknown decoder or a value out of range.
DecoderSettings decoder_from_json(const Json& stored);

/// Puts `weights` and `edges` (the variables on each shared check) into `type`.
void add_shape(Json& type, const Shape& shape);
Shape shape_from_json(const Json& type);

}  // namespace trapfree
