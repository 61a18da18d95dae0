#include "base/literals.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

constexpr auto nowhere = std::string_view::npos;

struct Literal {
  std::string name;
  int line = 0;
  Grid rows;
  bool transposed = false;
};

bool is_among(char c, std::string_view characters) { return characters.find(c) != nowhere; }

/// A list that begins with a number or another list, where a value may stand: not an index, a citation or an object.
bool begins_literal(std::string_view text, std::size_t at) {
  const std::size_t before = at == 0 ? nowhere : text.find_last_not_of(" \t", at - 1);
  if (before != nowhere && !is_among(text[before], "\n=:(,;-\"'")) return false;
  const std::size_t first = text.find_first_not_of(" \t\n\"'", at + 1);
  if (first == nowhere) return false;
  const std::size_t end = std::min(text.find_first_of(" \t\n,;]}\"'", first), text.size());
  const std::size_t after = text.find_first_not_of(" \t\"'", end);
  return is_among(text[first], "[{(") ||
         (is_entry(text.substr(first, end - first)) && (after == nowhere || !is_among(text[after], ":]")));
}

/// Reads the literal that opens at `at`, and returns the offset behind it. An inner list is a row; without any, rows
/// end at semicolons and line ends.
std::size_t read_rows(const MarkedText& marked, std::size_t at, Grid& rows) {
  const std::string_view text = marked.rest();
  const int line = marked.line_at(at);
  bool in_row = false;
  bool after_comma = false;
  for (int depth = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (is_among(c, "[{(") && ++depth > 2) refuse("line {}: a matrix has two levels of brackets", marked.line_at(at));
    if (is_among(c, "]})") && --depth == 0) return at + 1;
    if (c == ',' && after_comma) refuse("line {}: a cell is empty; fill it with a number", marked.line_at(at));
    if (!is_among(c, " \t\n")) after_comma = c == ',';
    if (is_among(c, "[{(]});") || (c == '\n' && depth == 1)) in_row = false;
    if (is_among(c, "[{(]}); \t\n,\"'")) {
      if (is_among(c, "[{(") && depth == 2) in_row = (rows.push_back({marked.line_at(at), {}}), true);
      continue;
    }
    std::size_t end = std::min(text.find_first_of("[{(]}); \t\n,\"'", at), text.size());
    if (text.substr(end - 1).starts_with("^{")) end = std::min(text.find('}', end), text.size() - 1) + 1;
    if (!std::exchange(in_row, true)) rows.push_back({marked.line_at(at), {}});
    rows.back().cells.push_back(marked.original(text.substr(at, end - at)));
    if (rows.size() > limits::edges || rows.back().cells.size() > 2 * limits::edges)
      refuse("line {}: this literal is larger than the limit of {} entries", line, limits::edges);
    at = end - 1;
  }
  refuse("line {}: the bracket that opens here is never closed", line);
}

Grid rearranged(const Grid& rows, int height, int width, bool transposed) {
  Grid result(height);
  int index = 0;
  for (const GridRow& row : rows) {
    for (const auto cell : row.cells) {
      GridRow& target = result[transposed ? index % height : index / width];
      if (target.cells.empty()) target.line = row.line;
      target.cells.push_back(cell);
      ++index;
    }
  }
  return result;
}

/// Reads `NAME[ROWS][COLUMNS] = CALL(` backwards from the literal at `at`, no further than `floor`. The sizes of a C
/// array give a flat list its rows. Returns where the name begins.
std::size_t read_declaration(std::string_view text, std::size_t floor, std::size_t at, Literal& literal) {
  const auto in_name = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '.'; };
  std::string_view head = text.substr(floor, at - floor);
  const auto drop_while = [&](auto drops) {
    while (!head.empty() && drops(head.back())) head.remove_suffix(1);
  };
  const auto drop_blanks = [&] { drop_while([](char c) { return is_among(c, " \t\n\"'"); }); };
  for (drop_blanks(); head.ends_with('('); drop_blanks()) {
    head.remove_suffix(1);
    drop_while(in_name);
  }
  if (!head.ends_with('=') && !head.ends_with(':')) return at;
  head.remove_suffix(1);
  std::vector<std::int64_t> sizes;
  for (drop_blanks(); head.ends_with(']') && head.rfind('[') != nowhere; drop_blanks()) {
    const std::size_t open = head.rfind('[');
    sizes.insert(sizes.begin(), to_integer(head.substr(open + 1, head.size() - open - 2)).value_or(0));
    head = head.substr(0, open);
  }
  const std::size_t name_end = head.size();
  drop_while(in_name);
  literal.name = text.substr(floor + head.size(), name_end - head.size());
  if (sizes.size() == 2 && std::ranges::min(sizes) > 0 && std::ranges::max(sizes) <= limits::nodes) {
    std::int64_t cells = 0;
    for (const GridRow& row : literal.rows) cells += row.size();
    if (cells != sizes[0] * sizes[1])
      refuse("line {}: {} x {} entries are declared, but {} follow", literal.line, sizes[0], sizes[1], cells);
    literal.rows = rearranged(literal.rows, static_cast<int>(sizes[0]), static_cast<int>(sizes[1]), false);
  }
  return floor + head.size();
}

std::vector<Literal> find_literals(MarkedText& marked) {
  const std::string_view text = marked.rest();
  std::vector<Literal> literals;
  std::size_t floor = 0;
  for (std::size_t at = 0; (at = text.find_first_of("[{", at)) != nowhere;) {
    if (!begins_literal(text, at)) {
      ++at;
      continue;
    }
    Literal& literal = literals.emplace_back(Literal{.line = marked.line_at(at)});
    const std::size_t end = read_rows(marked, at, literal.rows);
    const std::size_t begin = read_declaration(text, floor, at, literal);
    const std::string_view after = text.substr(std::min(text.find_first_not_of(')', end), text.size()));
    const bool quoted = at > 0 && text[at - 1] == '\'';
    literal.transposed = !quoted && (after.starts_with('\'') || after.starts_with(".'") || after.starts_with(".T") ||
                                     after.starts_with(".transpose"));
    if (literal.transposed) {
      require_rectangle(literal.rows);
      literal.rows = rearranged(literal.rows, literal.rows[0].size(), length(literal.rows), true);
    }
    marked.blank(begin, end);
    floor = at = end;
  }
  return literals;
}

}  // namespace

Sheet take_literals(MarkedText& text, std::string_view variable) {
  std::vector<Literal> literals = find_literals(text);
  std::vector<Literal*> matrices;
  std::vector<std::string> names;
  for (Literal& literal : literals) {
    if (variable.empty() ? literal.rows.size() > 1 : literal.name == variable) matrices.push_back(&literal);
    if (literal.rows.size() > 1 && names.size() < 8)
      names.push_back(fmt::format("{} on line {}", in_quotes(literal.name), literal.line));
  }
  if (matrices.size() > 1 || (matrices.empty() && !variable.empty())) {
    refuse("{}; its matrices are: {}",
           variable.empty() ? "it holds several matrices, so name one with `variable`"
                            : "it has no one matrix named " + in_quotes(variable),
           names.empty() ? "none" : join(names, ", "));
  }
  Sheet sheet;
  for (Literal& literal : literals) {
    if (matrices.empty() || matrices[0] == &literal) {
      std::ranges::move(literal.rows, std::back_inserter(sheet.grid));
    } else if (variable.empty() && sheet.warnings.size() < 8) {
      sheet.warnings.push_back(fmt::format("line {}: the list there is not part of the matrix", literal.line));
    }
  }
  if (matrices.empty()) return sheet;
  if (!matrices[0]->name.empty()) sheet.notes.push_back("from the literal " + matrices[0]->name);
  if (matrices[0]->transposed) sheet.notes.emplace_back("transposed, as the file asks");
  return sheet;
}

}  // namespace trapfree
