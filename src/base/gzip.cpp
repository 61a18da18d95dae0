#include "trapfree/base/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"

namespace trapfree {

std::string inflated(std::string_view bytes) {
  z_stream stream{};
  constexpr int either_header = MAX_WBITS + 32;
  if (inflateInit2(&stream, either_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string content;
  std::array<char, 1 << 16> block{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = block.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      refuse("its compressed data are damaged: {}", stream.msg != nullptr ? stream.msg : "they end too soon");
    content.append(block.data(), block.size() - stream.avail_out);
    if (content.size() > limits::file_bytes)
      refuse("unpacked, it is larger than the limit of {} MiB", limits::file_bytes >> 20);
    if (status == Z_OK) continue;
    // gzip files may be joined end to end, and tapes pad them with zeros.
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == std::string_view::npos) return content;
    inflateReset(&stream);
  }
}

std::string without_gzip(std::string bytes) {
  for (int layers = 0; is_gzip(bytes); ++layers) {
    if (layers == 3) refuse("it is packed more than three times over");
    bytes = inflated(bytes);
  }
  return bytes;
}

}  // namespace trapfree
