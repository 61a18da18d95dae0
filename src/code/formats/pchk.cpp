// Radford Neal's .pchk: 32-bit little-endian numbers. After a mark and the size, −r begins row r and c is a one in
// column c, both from 1. A zero ends the matrix.
#include "code/formats/parts.hpp"
#include "trapfree/base/error.hpp"

namespace trapfree {

TannerGraph read_pchk(std::string_view bytes) {
  std::size_t at = 4;
  const auto next = [&] {
    if (at + 4 > bytes.size()) refuse("byte {}: the file ends before the matrix does", bytes.size());
    std::uint32_t word = 0;
    for (int i = 0; i < 4; ++i) word |= std::uint32_t{static_cast<unsigned char>(bytes[at++])} << 8 * i;
    return std::int64_t{static_cast<std::int32_t>(word)};
  };
  const std::int64_t m = next();
  const std::int64_t n = next();
  require_size_within_limits(n, m, static_cast<std::int64_t>(bytes.size() / 4) - m - 4);
  std::vector<std::vector<int>> columns(n);
  std::int64_t row = 0;
  for (std::int64_t number = next(); number != 0; number = next()) {
    if (number < -m || number > n || (number > 0 && row == 0))
      refuse("byte {}: {} lies outside the {} x {} matrix", at - 4, number, m, n);
    if (number < 0) row = -number;
    if (number > 0) columns[number - 1].push_back(static_cast<int>(row - 1));
  }
  if (at < bytes.size()) refuse("byte {}: the matrix has ended, but the file goes on", at);
  return {static_cast<int>(m), columns};
}

}  // namespace trapfree
