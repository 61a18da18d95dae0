#pragma once

#include <span>
#include <string>

#include "code/formats/number_matrix.hpp"

namespace trapfree {

/// A view of the bytes of NumPy's .npy format.
class NpyArray {
 public:
  /// Throws InputError if they are damaged, or hold anything but numbers or a string. Objects are never unpickled.
  explicit NpyArray(std::string_view bytes);

  [[nodiscard]] const std::vector<std::int64_t>& shape() const { return shape_; }
  [[nodiscard]] std::int64_t size() const { return size_; }
  /// The element at this place in C order. Throws InputError if there is none, or it is no number.
  [[nodiscard]] double at(std::int64_t index) const;
  /// The same for an element that must be a whole number of moderate size.
  [[nodiscard]] std::int64_t whole(std::int64_t index) const;
  /// The content of an array of ASCII strings.
  [[nodiscard]] std::string text() const;
  /// Throws InputError unless it has two dimensions.
  [[nodiscard]] NumberMatrix matrix() const;

 private:
  std::string_view data_;
  std::vector<std::int64_t> shape_;
  std::int64_t size_ = 1;
  char kind_ = 0;
  std::int64_t width_ = 0;  ///< of an element, in bytes
  bool big_endian_ = false;
  bool by_columns_ = false;
};

/// The bytes of an .npy file. `type` is such as "<i4", and `shape` such as "(3,)".
std::string npy_bytes(std::string_view type, std::string_view shape, std::string_view data);

}  // namespace trapfree
