#include "code/bit_rows.hpp"

#include <algorithm>
#include <array>

#include "trapfree/base/bits.hpp"

namespace trapfree {

int dense_rank(std::vector<std::vector<std::uint64_t>> rows) {
  const std::size_t width = rows.empty() ? 0 : rows[0].size();
  std::size_t rank = 0;
  std::vector<std::uint64_t> sums(256 * width);
  // Eight columns at a time. `sums` has every sum of their pivot rows, under the byte that it has in those columns.
  for (std::size_t byte = 0; byte < 8 * width && rank < rows.size(); ++byte) {
    const std::size_t first = byte / 8;
    const std::size_t left = width - first;
    std::array<bool, 256> known{true};
    std::vector<std::size_t> spanned{0};
    std::fill_n(sums.begin(), left, 0);
    for (std::size_t row = rank; row < rows.size(); ++row) {
      std::uint64_t* words = &rows[row][first];
      const std::size_t key = words[0] >> 8 * (byte % 8) & 255;
      if (known[key]) {
        add_words(words, &sums[key * left], left);
        continue;
      }
      for (std::size_t i = 0, count = spanned.size(); i < count; ++i) {
        const std::size_t sum = spanned.emplace_back(spanned[i] ^ key);
        known[sum] = true;
        std::copy_n(words, left, &sums[sum * left]);
        add_words(&sums[sum * left], &sums[spanned[i] * left], left);
      }
      std::swap(rows[row], rows[rank++]);
    }
  }
  return static_cast<int>(rank);
}

}  // namespace trapfree
