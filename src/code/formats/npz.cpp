// .npz: a zip archive of NumPy arrays, which are either matrices or the parts of one sparse matrix of SciPy.
#include <algorithm>

#include "code/formats/npy.hpp"
#include "code/formats/zip.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

NpyArray part_of(const ZipFiles& files, const std::string& name) {
  const auto found = files.find(name + ".npy");
  if (found == files.end()) refuse("this sparse matrix lacks its array '{}'", name);
  return at_place(in_quotes(found->first), [&] { return NpyArray(found->second); });
}

/// csr, csc and bsr: stretches of entries, or of blocks of entries, for each row or column.
void read_compressed(const ZipFiles& files, std::string_view layout, const NpyArray& data, NumberMatrix& matrix) {
  const NpyArray starts = part_of(files, "indptr");
  const NpyArray indices = part_of(files, "indices");
  if (data.shape().size() != (layout == "bsr" ? 3 : 1)) refuse("the data of this sparse matrix have the wrong shape");
  const std::int64_t height = layout == "bsr" ? data.shape()[1] : 1;
  const std::int64_t width = layout == "bsr" ? data.shape()[2] : 1;
  std::int64_t entry = 0;
  for (std::int64_t outer = 0; outer + 1 < starts.size(); ++outer) {
    if (starts.whole(outer) != entry) refuse("the array 'indptr' of this sparse matrix does not count up from 0");
    for (; entry < starts.whole(outer + 1); ++entry) {
      const std::int64_t inner = indices.whole(entry);
      for (std::int64_t place = 0; place < height * width; ++place) {
        const double value = data.at(entry * height * width + place);
        if (layout == "csc") matrix.set(inner, outer, value);
        if (layout != "csc") matrix.set(outer * height + place / width, inner * width + place % width, value);
      }
    }
  }
  if (entry * height * width != data.size()) refuse("this sparse matrix has data that 'indptr' does not reach");
}

NumberMatrix read_sparse(const ZipFiles& files, Reading& reading) {
  const std::string layout = part_of(files, "format").text();
  at_place("its sparse format", [&] { parse_choice(layout, {"csr", "csc", "coo", "bsr", "dia"}); });
  reading.format = fmt::format("a sparse matrix of SciPy ({})", layout);
  const NpyArray shape = part_of(files, "shape");
  const NpyArray data = part_of(files, "data");
  if (shape.size() != 2) refuse("it has {} dimensions, and a matrix has two", shape.size());
  NumberMatrix matrix(shape.whole(0), shape.whole(1), true);
  if (layout == "coo") {
    const NpyArray rows = part_of(files, "row");
    const NpyArray columns = part_of(files, "col");
    for (std::int64_t i = 0; i < std::max({data.size(), rows.size(), columns.size()}); ++i)
      matrix.set(rows.whole(i), columns.whole(i), data.at(i));
  } else if (layout == "dia") {
    const NpyArray offsets = part_of(files, "offsets");
    for (std::int64_t i = 0, width = data.shape().empty() ? 1 : data.shape().back(); i < data.size(); ++i) {
      const std::int64_t row = i % width - offsets.whole(i / width);
      if (row >= 0 && row < shape.whole(0) && i % width < shape.whole(1)) matrix.set(row, i % width, data.at(i));
    }
  } else {
    read_compressed(files, layout, data, matrix);
  }
  return matrix;
}

std::string npy_of(const std::vector<int>& numbers) {
  std::string data;
  for (const int number : numbers) {
    for (int shift = 0; shift < 32; shift += 8) data += static_cast<char>(number >> shift);
  }
  return npy_bytes("<i4", fmt::format("({},)", numbers.size()), data);
}

}  // namespace

Code read_npz(std::string_view bytes, Reading& reading) {
  const ZipFiles files = unzip(bytes, ".npy");
  if (files.empty()) refuse("this is a zip archive or a workbook without NumPy arrays; unpack it or save it as text");
  if (files.contains("format.npy")) return read_sparse(files, reading).code(reading);
  reading.format = "an archive of NumPy arrays";
  std::vector<std::string> names;
  for (const auto& [file, content] : files) {
    const std::string name = file.substr(0, file.size() - 4);
    if (name == reading.options.variable ||
        (reading.options.variable.empty() && part_of(files, name).shape().size() == 2))
      names.push_back(name);
  }
  if (names.empty() && !reading.options.variable.empty())
    refuse("it has no array {}", in_quotes(reading.options.variable));
  return part_of(files, choose_variable(names, reading)).matrix().code(reading);
}

std::string write_npz(const TannerGraph& graph) {
  std::vector<int> starts{0};
  std::vector<int> indices;
  for (int check = 0; check < graph.checks(); ++check) {
    indices.insert(indices.end(), graph.variables_of(check).begin(), graph.variables_of(check).end());
    starts.push_back(static_cast<int>(indices.size()));
  }
  return zipped(
      {{"format.npy", npy_bytes("|S3", "()", "csr")},
       {"shape.npy", npy_of({graph.checks(), graph.variables()})},
       {"indptr.npy", npy_of(starts)},
       {"indices.npy", npy_of(indices)},
       {"data.npy", npy_bytes("|u1", fmt::format("({},)", indices.size()), std::string(indices.size(), '\1'))}});
}

}  // namespace trapfree
