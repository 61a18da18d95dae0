#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "trapfree/base/json.hpp"
#include "trapfree/code/code.hpp"

namespace trapfree {

/// docs/formats.md describes each.
enum class CodeFormat {
  json,
  alist,
  alist_rows_first,
  qc,
  shifts,
  matrix_market,
  dense,
  row_lists,
  column_lists,
  edges,
  nr_table,
  dvb_table,
  mat,
  npy,
  npz,
  pchk
};

/// The names of the formats, in that order.
const std::vector<std::string>& code_format_names();
/// Throws InputError unless `name` is one of them.
CodeFormat parse_code_format(std::string_view name);
/// The format that the extension of `path` asks for. Throws InputError if there is none, or this build lacks it.
CodeFormat format_for_path(std::string_view path);

/// Which of the first column and the first row of a grid only number its rows and its columns.
enum class Labels { none, rows, columns, both };

/// What a file cannot say, or says in a way that has two readings. By default the content decides.
struct ReadOptions {
  std::optional<CodeFormat> format;
  std::optional<int> lift;  ///< the circulant size; shifts are taken modulo it
  std::optional<Labels> labels;
  std::optional<int> variables;  ///< n, for lists and address tables
  std::string variable;          ///< the name of the matrix, in a file that holds several
};

/// Reads the bytes of a code file, which gzip may have packed. No number is dropped or reinterpreted silently: the
/// code's `origin` says how the file was read, and warns where another reading fits.
/// Throws InputError with the line and the cause.
Code parse_code(std::string_view bytes, const ReadOptions& options = {});

/// The rows of W as stored files have them: labels, and a list of labels for a sum.
Json w_json(const BlockMatrix& w);

/// The bytes of a code file. Throws InputError if the format is only read, or cannot hold the matrix.
std::string format_code(const Code& code, CodeFormat format);

}  // namespace trapfree
