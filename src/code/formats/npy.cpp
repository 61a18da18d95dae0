#include "code/formats/npy.hpp"

#include <bit>
#include <cmath>

#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    value = value << 8 | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  return value;
}

/// The text behind a key of the header, which is a Python dictionary.
std::string_view header_value(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) refuse("its NumPy header has no {}", key);
  return trim(header.substr(colon + 1));
}

double from_half(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const double fraction = static_cast<double>(bits & 1023) / 1024;
  if (exponent == 31) return fraction == 0 ? HUGE_VAL : std::nan("");
  return ((bits >> 15) != 0 ? -1 : 1) * std::ldexp(fraction + (exponent > 0 ? 1 : 0), std::max(exponent, 1) - 15);
}

}  // namespace

NpyArray::NpyArray(std::string_view bytes) {
  if (!bytes.starts_with("\x93NUMPY") || bytes.size() < 12) refuse("it does not begin as a NumPy array does");
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::size_t header_size = unsigned_from(bytes.substr(8, start - 8), false);
  if (header_size > bytes.size() - start) refuse("the file ends inside its NumPy header");
  const std::string_view header = bytes.substr(start, header_size);
  data_ = bytes.substr(start + header_size);

  const auto quoted = split(header_value(header, "descr"), "'\"");
  const std::string_view type = quoted.size() > 2 && quoted[0].empty() ? quoted[1] : "a record";
  if (type.size() >= 2 && type[1] == 'O')
    refuse("it holds pickled Python objects, which are never loaded; save a plain array, or use scipy.sparse.save_npz");
  kind_ = type.size() > 2 ? type[1] : '?';
  width_ = type.size() > 2 ? to_integer(type.substr(2)).value_or(0) : 0;
  const bool is_number = std::string_view("biuf").find(kind_) != std::string_view::npos &&
                         width_ > (kind_ == 'f' ? 1 : 0) && width_ <= 8 &&
                         std::has_single_bit(static_cast<unsigned>(width_));
  if (!is_number && ((kind_ != 'S' && kind_ != 'U') || width_ < 1 || width_ > 1000))
    refuse("its elements are {}, and not real numbers", in_quotes(type));
  if (kind_ == 'U') width_ *= 4;
  big_endian_ = type[0] == '>';
  by_columns_ = header_value(header, "fortran_order").starts_with("True");
  const std::string_view sizes = header_value(header, "shape");
  for (const auto size : words(sizes.substr(0, sizes.find(')')), "(,L")) {
    size_ *= shape_.emplace_back(at_place("its shape", [&] { return parse_integer(size, 0, limits::file_bytes); }));
    if (size_ > limits::file_bytes) refuse("it has more than the limit of {} elements", limits::file_bytes);
  }
  if (size_ * width_ != std::ssize(data_))
    refuse("its header announces {} bytes of data, but {} follow", size_ * width_, data_.size());
}

double NpyArray::at(std::int64_t index) const {
  if (index < 0 || index >= size_) refuse("an index points beyond an array of {} elements", size_);
  if (kind_ == 'S' || kind_ == 'U') refuse("it holds strings, and not numbers");
  if (by_columns_) {
    std::int64_t stored = 0;
    for (auto extent = shape_.rbegin(); extent != shape_.rend(); index /= *extent++)
      stored = stored * *extent + index % *extent;
    index = stored;
  }
  const std::uint64_t bits = unsigned_from(data_.substr(index * width_, width_), big_endian_);
  const auto spare = static_cast<int>(64 - 8 * width_);
  if (kind_ == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  if (kind_ != 'f') return static_cast<double>(bits);
  if (width_ == 2) return from_half(bits);
  return width_ == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
}

std::int64_t NpyArray::whole(std::int64_t index) const {
  const double value = at(index);
  if (!(std::abs(value) <= INT32_MAX) || value != std::floor(value)) refuse("{} is not an index", value);
  return static_cast<std::int64_t>(value);
}

std::string NpyArray::text() const {
  std::string characters(data_);
  std::erase(characters, '\0');
  return characters;
}

NumberMatrix NpyArray::matrix() const {
  if (shape_.size() != 2) refuse("it has {} dimensions, and a matrix has two", shape_.size());
  NumberMatrix numbers(shape_[0], shape_[1], false);
  for (std::int64_t index = 0; index < size_; ++index) numbers.set(index / shape_[1], index % shape_[1], at(index));
  return numbers;
}

std::string npy_bytes(std::string_view type, std::string_view shape, std::string_view data) {
  // Padded so that the data begin at byte 128.
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': {}, }}", type, shape);
  return fmt::format("{}{:<117}\n{}", std::string_view("\x93NUMPY\x01\0\x76\0", 10), header, data);
}

Code read_npy(std::string_view bytes, Reading& reading) {
  reading.format = "a NumPy array";
  return NpyArray(bytes).matrix().code(reading);
}

}  // namespace trapfree
