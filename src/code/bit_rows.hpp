// Dense rows over GF(2), 64 columns a word.
#pragma once

#include <cstdint>
#include <vector>

namespace trapfree {

inline void add_words(std::uint64_t* __restrict sum, const std::uint64_t* __restrict term, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) sum[i] ^= term[i];
}

/// The rank of rows of one length, by the method of the four Russians.
int dense_rank(std::vector<std::vector<std::uint64_t>> rows);

}  // namespace trapfree
