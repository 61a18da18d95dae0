#include "base/marked_text.hpp"

#include <algorithm>

#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {

MarkedText::MarkedText(std::string_view text) : text_(text), rest_(text) {
  for (auto at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1)) line_ends_.push_back(at);
  for (std::size_t at = 0; (at = text.find_first_of("#%/`.", at)) != std::string_view::npos;) at = blank_comment(at);
}

/// Returns where to go on.
std::size_t MarkedText::blank_comment(std::size_t at) {
  const std::string_view from = text_.substr(at);
  const auto until = [&](std::string_view mark) { return std::min(text_.find(mark, at + 1), text_.size()); };
  for (const std::string_view error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (from.starts_with(error)) refuse("line {}: a cell holds the spreadsheet error {}", line_at(at), error);
  }
  if (from.starts_with("...")) {
    // NumPy writes the same dots for entries that it leaves out, but never at the end of a row.
    const std::size_t before = at == 0 ? std::string_view::npos : text_.find_last_not_of(" \t", at - 1);
    const std::size_t after = text_.find_first_not_of(" \t", at + 3);
    if (before == std::string_view::npos || text_[before] == '\n' || after == std::string_view::npos ||
        (text_[after] != '\n' && text_[after] != '%'))
      return at + 3;
    const std::size_t end = std::min(until("\n") + 1, text_.size());
    std::fill(&rest_[at], &rest_[end], ' ');
    return end;
  }
  std::size_t end = at;
  if (from[0] == '#' || from[0] == '%' || from.starts_with("//") || from.starts_with("```")) end = until("\n");
  if (from.starts_with("/*")) {
    if (until("*/") == text_.size()) refuse("line {}: this comment is never closed", line_at(at));
    end = until("*/") + 2;
  }
  blank(at, end);
  return std::max(end, at + 1);
}

int MarkedText::line_at(std::size_t at) const {
  return 1 + static_cast<int>(std::ranges::lower_bound(line_ends_, at) - line_ends_.begin());
}

void MarkedText::blank(std::size_t begin, std::size_t end) {
  std::replace_if(
      &rest_[begin], &rest_[end], [](char c) { return c != '\n'; }, ' ');
}

bool is_blank_entry(std::string_view cell) {
  if (cell.empty() || cell.size() > 9 || (cell.back() >= '0' && cell.back() <= '9')) return false;
  const std::string word = lower_case(cell);
  return word == "-" || word == "nan" || word == "np.nan" || word == "none" || word == "null" || word == "na";
}

bool is_entry(std::string_view cell) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (cell.empty()) return false;
  if (is_digit(cell.front()) && is_digit(cell.back()) && cell.find_first_not_of("0123456789&+") == cell.npos)
    return true;
  return to_real(cell) || is_blank_entry(cell) || cell.find('^') != std::string_view::npos || cell == "a" ||
         cell == "α" || lower_case(cell) == "true" || lower_case(cell) == "false";
}

}  // namespace trapfree
