// Tells the text formats apart by the shape of their numbers.
#include <algorithm>

#include "code/formats/parts.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

std::int64_t number_at(const GridRow& row, int cell) { return to_integer(row.cells[cell]).value_or(-1); }

bool holds_as_alist(const Grid& grid, const ReadOptions& options) {
  try {
    Reading trial{options};
    read_alist(grid, false, trial);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// It begins with a size. If every line has two numbers they may as well be edges, so then all of it must fit.
bool looks_like_alist(const Grid& grid, const ReadOptions& options) {
  if (grid[0].size() != 2 || length(grid) < 2 || std::min(number_at(grid[0], 0), number_at(grid[0], 1)) < 1)
    return false;
  return std::ranges::any_of(grid, [](const GridRow& row) { return row.size() != 2; }) ||
         (!options.lift && holds_as_alist(grid, options));
}

CodeFormat recognise(const Grid& grid, std::string_view text, Reading& reading) {
  const ReadOptions& options = reading.options;
  const GridRow& first = grid[0];
  if (has_size_line(grid, options)) return CodeFormat::shifts;
  if (looks_like_nr_table(grid)) return CodeFormat::nr_table;
  if (!options.lift && looks_like_edges(grid) && !looks_like_alist(grid, options)) return CodeFormat::edges;
  if (first.size() == 3 && length(grid) > 4 && grid[1].size() == 2 && number_at(first, 2) > 2 &&
      grid[2].size() == number_at(first, 0)) {
    refuse("line {}: this is a non-binary code over GF({}); only binary codes can be read", first.line,
           number_at(first, 2));
  }
  const bool may_be_lists = !options.lift && looks_like_lists(grid);
  if (may_be_lists && !holds_as_alist(grid, options)) {
    if (first.size() == 2)
      reading.warnings.emplace_back("it begins as an alist does, but is none; `format` alist says why");
    return CodeFormat::row_lists;
  }
  if (looks_like_alist(grid, options)) {
    if (number_at(first, 0) >= number_at(first, 1) || text.find(columns_first_mark) != std::string_view::npos)
      return CodeFormat::alist;
    reading.warnings.push_back(fmt::format(
        "line {}: the first size is the smaller, so the rows are taken to come first; `format` alist reads n = {} and "
        "m = {}, and `format` alist-rows keeps this reading",
        first.line, number_at(first, 0), number_at(first, 1)));
    return CodeFormat::alist_rows_first;
  }
  if (!options.lift && looks_like_dvb_table(grid)) return CodeFormat::dvb_table;
  return CodeFormat::shifts;
}

Code read_grid(Grid grid, CodeFormat format, Reading& reading) {
  switch (format) {
    case CodeFormat::alist:
    case CodeFormat::alist_rows_first:
      return Code(read_alist(grid, format == CodeFormat::alist_rows_first, reading));
    case CodeFormat::row_lists:
    case CodeFormat::column_lists:
      return Code(read_lists(grid, format == CodeFormat::row_lists, reading));
    case CodeFormat::edges:
      return Code(read_edges(grid, reading));
    case CodeFormat::nr_table:
      return read_nr_table(grid, reading);
    case CodeFormat::dvb_table:
      return Code(read_dvb_table(grid, reading));
    default:
      return read_array(std::move(grid), reading);
  }
}

}  // namespace

Code read_text(std::string_view text, Reading& reading) {
  Sheet sheet = parse_sheet(text, reading.options.variable);
  reading.used_variable = true;
  if (std::ranges::all_of(sheet.grid, [](const GridRow& row) { return row.size() == 0; }))
    refuse("there are no numbers in it, so it is no code file");
  if (sheet.grid[0].size() == 0) refuse("line {}: the first row is empty", sheet.grid[0].line);
  reading.warnings = std::move(sheet.warnings);
  const CodeFormat format = reading.options.format ? *reading.options.format : recognise(sheet.grid, text, reading);
  Code code = read_grid(std::move(sheet.grid), format, reading);
  reading.notes.insert(reading.notes.end(), sheet.notes.begin(), sheet.notes.end());
  return code;
}

}  // namespace trapfree
