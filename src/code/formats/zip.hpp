#pragma once

#include <map>
#include <string>
#include <string_view>

namespace trapfree {

/// The bytes of the files in a zip archive, by name.
using ZipFiles = std::map<std::string, std::string>;

/// The files whose names end in `extension`. Throws InputError if the archive is damaged, or if together they are
/// larger than the limit on a file.
ZipFiles unzip(std::string_view bytes, std::string_view extension);
/// The same files always give the same bytes.
std::string zipped(const ZipFiles& files);

}  // namespace trapfree
