#include "trapfree/base/grid.hpp"

#include <algorithm>
#include <map>

#include "base/literals.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

constexpr std::string_view within_field = " \t[]\"'";

/// A line outside the literals, or a row of it.
struct Line {
  GridRow row;
  std::string_view text;
  int entries = 0;       ///< among its cells
  int label = 0;         ///< the cells up to a colon or equals sign, or up to the last that is no entry
  bool has_gap = false;  ///< a field between two others is empty
};

/// Whether every field is a whole number with a decimal comma, as in "1,0;0,0".
bool has_decimal_commas(std::string_view text) {
  const auto fields = words(text, ";\t");
  return fields.size() > 2 && std::ranges::all_of(fields, [](std::string_view field) {
           const auto parts = split(field, ",");
           return parts.size() == 2 && to_integer(parts[0]) && to_integer(parts[1]) == 0;
         });
}

Line split_line(const MarkedText& marked, std::string_view text, bool decimal_commas) {
  Line line{{marked.line_at(marked.offset(text)), {}}, text};
  bool empty_before = false;
  for (const auto field : split(text, decimal_commas ? ";\t" : ",;|")) {
    const auto pieces = words(decimal_commas ? field.substr(0, field.find(',')) : field, within_field);
    line.has_gap = line.has_gap || (empty_before && line.row.size() > 0 && !pieces.empty());
    empty_before = pieces.empty();
    for (std::string_view piece : pieces) {
      const std::size_t sign = piece.find_last_of(":=");
      if (sign != std::string_view::npos && sign + 1 < piece.size() && line.label == line.row.size()) {
        line.row.cells.push_back(marked.original(piece.substr(0, sign + 1)));
        line.label = line.row.size();
        piece.remove_prefix(sign + 1);
      }
      line.row.cells.push_back(marked.original(piece));
      if (is_entry(piece)) {
        ++line.entries;
      } else {
        line.label = line.row.size();
      }
    }
  }
  return line;
}

std::vector<Line> lines_with_cells(const MarkedText& marked) {
  std::vector<Line> lines;
  std::size_t cells = 0;
  for (std::string_view rest = marked.rest(); !rest.empty();) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
    if (text.size() > 16 * limits::nodes)
      refuse("line {} is longer than {} characters", marked.line_at(marked.offset(text)), 16 * limits::nodes);
    // A rule, as under the head of a Markdown table.
    if (text.find_first_not_of("-=_+|: \t") == std::string_view::npos && text.find("- ") == text.rfind("- ") &&
        text.find("--") != std::string_view::npos)
      continue;
    // Semicolons end rows, as in MATLAB, if each piece holds several numbers.
    const bool has_semicolon = text.find(';') != std::string_view::npos;
    const bool decimal_commas = text.find(',') != std::string_view::npos && has_decimal_commas(text);
    std::vector<std::string_view> rows = has_semicolon && !decimal_commas ? words(text, ";") : std::vector{text};
    const auto is_row = [](std::string_view row) { return std::ranges::count_if(words(row, " \t,[]"), is_entry) > 1; };
    if (rows.size() > 1 && !std::ranges::all_of(rows, is_row)) rows = {text};
    for (const auto row : rows) {
      Line line = split_line(marked, row, decimal_commas);
      cells += line.row.cells.size();
      if (cells > 2 * limits::edges) refuse("line {}: more than {} numbers", line.row.line, 2 * limits::edges);
      if (line.row.size() > 0) lines.push_back(std::move(line));
    }
  }
  return lines;
}

/// Digits that stand alone, unlike those of a name such as v12.
bool holds_a_number(std::string_view text) {
  return std::ranges::any_of(words(text, " \t,;|:=()[]{}\"'/*+-."),
                             [](std::string_view word) { return word.find_first_not_of("0123456789") == word.npos; });
}

/// Takes the labels off the lines, if rows have labels: several lines do, with as many entries, and hardly any other
/// line is that long. Returns whether they have.
bool remove_row_labels(std::vector<Line>& lines) {
  std::map<int, int> labelled;
  int with_colon = 0;
  int bare = 0;
  for (const Line& line : lines) {
    const int width = line.row.size() - line.label;
    if (line.label == 0) ++bare;
    if (line.label == 0 || width < 1) continue;
    if (width > 1) ++labelled[width];
    if (width > 1 && line.row.cells[line.label - 1].ends_with(':')) ++with_colon;
  }
  if (labelled.empty() || bare > 1) return false;
  const auto [width, count] = *std::ranges::max_element(labelled, {}, [](const auto& entry) { return entry.second; });
  if (std::max(count, with_colon) < 2) return false;
  for (Line& line : lines) {
    const int rest = line.row.size() - line.label;
    if (line.label == 0 || rest == 0 || (rest != width && !line.row.cells[line.label - 1].ends_with(':'))) continue;
    line.row.cells.erase(line.row.cells.begin(), line.row.cells.begin() + line.label);
    line.label = 0;
    line.entries = rest;
  }
  return true;
}

/// Moves the rows of `lines` into the sheet, and accounts for the text around them.
void add_lines(std::vector<Line>& lines, Sheet& sheet) {
  const bool has_literal = !sheet.grid.empty();
  if (!has_literal && remove_row_labels(lines)) sheet.notes.emplace_back("without the labels of its rows");
  const auto is_plain = [](const Line& line) { return line.label == 0; };
  auto first = std::ranges::find_if(lines, is_plain);
  auto last = std::find_if(lines.rbegin(), std::make_reverse_iterator(first), is_plain).base();
  // A row with a slip in it stays a row, for the reader to refuse. So does any text between two rows.
  const auto is_faulty_row = [](const Line& line, const Line& next) {
    return 2 * line.entries > line.row.size() && (line.row.size() >= next.row.size() || is_entry(line.row.cells[0]));
  };
  if (!has_literal && first != last) {
    while (first != lines.begin() && is_faulty_row(first[-1], *first)) --first;
    while (last != lines.end() && is_faulty_row(*last, last[-1])) ++last;
  }
  std::vector<int> skipped;
  for (auto line = lines.begin(); line != lines.end(); ++line) {
    if (has_literal ? is_plain(*line) : line >= first && line < last) {
      if (line->has_gap) refuse("line {}: a cell is empty; fill it with a number", line->row.line);
      sheet.grid.push_back(std::move(line->row));
    } else if (holds_a_number(line->text)) {
      if (sheet.warnings.size() < 8) {
        sheet.warnings.push_back(fmt::format("line {}: {} is taken for text, and its numbers are not used",
                                             line->row.line, in_quotes(join(words(line->text), " "))));
      }
    } else if (!has_literal) {
      skipped.push_back(line->row.line);
    }
  }
  if (has_literal) std::ranges::stable_sort(sheet.grid, {}, &GridRow::line);
  if (skipped.size() == 1) sheet.notes.push_back(fmt::format("without the text on line {}", skipped[0]));
  if (skipped.size() > 1) sheet.notes.push_back(fmt::format("without {} lines of text", skipped.size()));
}

}  // namespace

int GridRow::integer(int cell, std::int64_t low, std::int64_t high) const {
  const auto value = to_integer(cells[cell]);
  if (value && *value >= low && *value <= high) return static_cast<int>(*value);
  return at_place(fmt::format("line {}", line),
                  [&] { return static_cast<int>(parse_integer(cells[cell], low, high)); });
}

Sheet parse_sheet(std::string_view text, std::string_view variable) {
  MarkedText marked(text);
  Sheet sheet = take_literals(marked, variable);
  std::vector<Line> lines = lines_with_cells(marked);
  add_lines(lines, sheet);
  return sheet;
}

Grid parse_grid(std::string_view text) { return parse_sheet(text).grid; }

void require_rectangle(const Grid& grid) {
  if (grid.empty()) refuse("there are no numbers in it");
  for (const auto& row : grid) {
    if (row.size() != grid[0].size()) {
      refuse("line {}: {} entries, but line {} has {}", row.line, row.size(), grid[0].line, grid[0].size());
    }
  }
}

}  // namespace trapfree
