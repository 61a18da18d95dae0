#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trapfree {

/// A text that is being taken apart. What is accounted for, the comments first, is blanked out of a copy, so that
/// whatever is left at the end can be reported.
class MarkedText {
 public:
  /// Throws InputError for a spreadsheet's error value, which looks like a comment.
  explicit MarkedText(std::string_view text);

  /// The copy. A line that MATLAB continues with "..." has lost its line end there.
  [[nodiscard]] std::string_view rest() const { return rest_; }
  /// Where a piece of `rest()` begins.
  [[nodiscard]] std::size_t offset(std::string_view piece) const { return piece.data() - rest_.data(); }
  /// The same piece of the original text, which outlives this object.
  [[nodiscard]] std::string_view original(std::string_view piece) const {
    return text_.substr(offset(piece), piece.size());
  }
  /// The number, from 1, of the line that holds this offset.
  [[nodiscard]] int line_at(std::size_t at) const;
  /// Replaces all but the line ends from `begin` to before `end` with spaces.
  void blank(std::size_t begin, std::size_t end);

 private:
  std::size_t blank_comment(std::size_t at);

  std::string_view text_;
  std::string rest_;
  std::vector<std::size_t> line_ends_;
};

/// Whether a cell is one of the usual signs for a zero block: -, NaN, None, null or NA.
bool is_blank_entry(std::string_view cell);
/// Whether a cell may be an entry of a matrix: a number, such a sign, a truth value, a sum of shifts or a power of α.
bool is_entry(std::string_view cell);

}  // namespace trapfree
