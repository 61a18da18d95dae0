#include "trapfree/report/table.hpp"

#include <algorithm>

#include "trapfree/base/text.hpp"

namespace trapfree::report {
namespace {

std::size_t display_width(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

/// Columns of numbers are set flush right.
std::vector<bool> numeric_columns(const Table& table) {
  std::vector<bool> numeric(table.header.size(), true);
  for (const auto& row : table.rows) {
    numeric.resize(std::max(numeric.size(), row.size()), true);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (!to_real(row[i]) && row[i] != "-" && !row[i].starts_with('<')) numeric[i] = false;
    }
  }
  return numeric;
}

std::vector<const std::vector<std::string>*> all_lines(const Table& table) {
  std::vector<const std::vector<std::string>*> lines;
  if (!table.header.empty()) lines.push_back(&table.header);
  for (const auto& row : table.rows) lines.push_back(&row);
  return lines;
}

std::string csv_cell(std::string_view raw) {
  std::string cell = printable(raw);
  if (!to_real(cell) && trim(cell).find_first_of("=+-@") == 0) cell.insert(0, 1, '\'');
  if (cell.find_first_of(",\";") == std::string::npos) return cell;
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

}  // namespace

std::string printable(std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  line = valid_utf8(line);
  // Unicode's noncharacters U+FDD0 to U+FDEF, U+FFFE and U+FFFF: XML forbids the last two.
  for (auto at = line.find('\xEF'); at != std::string::npos; at = line.find('\xEF', at + 1)) {
    const std::string_view character = std::string_view(line).substr(at, 3);
    if ((character >= "\uFDD0" && character <= "\uFDEF") || character >= "\uFFFE") line.replace(at, 3, "\uFFFD");
  }
  return line;
}

std::string escape_html(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    escaped += std::string_view("&<>\"'").find(c) == std::string_view::npos ? std::string(1, c)
                                                                            : fmt::format("&#{};", static_cast<int>(c));
  }
  return escaped;
}

std::string to_text(const Table& table) {
  const std::vector<bool> numeric = numeric_columns(table);
  std::vector<std::size_t> widths(numeric.size());
  for (const auto* line : all_lines(table)) {
    for (std::size_t i = 0; i < line->size(); ++i)
      widths[i] = std::max(widths[i], display_width(printable((*line)[i])));
  }
  std::string text = table.title.empty() ? "" : printable(table.title) + '\n';
  for (const auto* line : all_lines(table)) {
    for (std::size_t i = 0; i < line->size(); ++i) {
      const std::string cell = printable((*line)[i]);
      const std::string padding(widths[i] - display_width(cell), ' ');
      text += "  " + (numeric[i] ? padding + cell : cell + padding);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  for (const auto& note : table.notes) text += printable(note) + '\n';
  return text;
}

std::string to_csv(const Table& table) {
  std::string text;
  for (const auto* line : all_lines(table)) {
    std::vector<std::string> cells;
    std::ranges::transform(*line, std::back_inserter(cells), csv_cell);
    text += join(cells, ",") + '\n';
  }
  return text;
}

std::string to_html(const Table& table) {
  const std::vector<bool> numeric = numeric_columns(table);
  std::string html = table.title.empty() ? "" : "<h3>" + escape_html(table.title) + "</h3>\n";
  html += "<div class=\"table\"><table>\n";
  for (const auto* line : all_lines(table)) {
    html += "<tr>";
    for (std::size_t i = 0; i < line->size(); ++i) {
      html += fmt::format("<{0}{1}>{2}</{0}>", line == &table.header ? "th" : "td",
                          numeric[i] ? " class=\"number\"" : "", escape_html((*line)[i]));
    }
    html += "</tr>\n";
  }
  html += "</table></div>\n";
  for (const auto& note : table.notes) html += "<p class=\"note\">" + escape_html(note) + "</p>\n";
  return html;
}

}  // namespace trapfree::report
