#include "trapfree/code/encoder.hpp"

#include <algorithm>
#include <array>

#include "code/bit_rows.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/random.hpp"

namespace trapfree {

Encoder::Encoder(const TannerGraph& graph) : graph_(graph) { eliminate_gap(triangulate()); }

std::vector<int> Encoder::triangulate() {
  // Takes a variable with the fewest remaining checks: one becomes its pivot and the others join the gap.
  std::vector<int> remaining(graph_.variables());
  std::vector<Variables> by_remaining(graph_.max_column_weight() + 1);
  for (int v = 0; v < graph_.variables(); ++v) by_remaining[remaining[v] = length(graph_.checks_of(v))].push_back(v);
  std::vector<bool> taken(graph_.checks());
  std::vector<int> gap;
  for (int least = 1; least < length(by_remaining);) {
    if (by_remaining[least].empty()) {
      ++least;
      continue;
    }
    const int variable = by_remaining[least].back();
    by_remaining[least].pop_back();
    if (remaining[variable] != least) continue;
    for (const int check : graph_.checks_of(variable)) {
      if (taken[check]) continue;
      taken[check] = true;
      if (remaining[variable] == 1) {
        pivots_.push_back({check, variable});
      } else {
        gap.push_back(check);
      }
      for (const int v : graph_.variables_of(check)) by_remaining[--remaining[v]].push_back(v);
    }
    least = 1;
  }
  return gap;
}

void Encoder::eliminate_gap(const std::vector<int>& gap) {
  width_ = (gap.size() + 63) / 64;
  if (8 * width_ * graph_.variables() > limits::rank_bytes) {
    refuse("the rank of this matrix needs more than the limit of {} MiB", limits::rank_bytes >> 20);
  }
  gap_columns_.assign(width_ * graph_.variables(), 0);
  for (std::size_t row = 0; row < gap.size(); ++row) {
    for (const int v : graph_.variables_of(gap[row])) gap_columns_[v * width_ + row / 64] |= 1ULL << row % 64;
  }
  std::vector<bool> is_pivot(graph_.variables());
  for (const auto [check, pivot] : pivots_) {
    is_pivot[pivot] = true;
    for (const int v : graph_.variables_of(check)) {
      if (v != pivot) add_words(gap_columns_.data() + v * width_, gap_column(pivot), width_);
    }
  }
  for (int v = 0; v < graph_.variables(); ++v) {
    if (is_pivot[v]) continue;
    Words words;
    if (basis_.size() < gap.size()) {
      words.assign(gap_column(v), gap_column(v) + width_);
      reduce(words);
    }
    const auto lead = std::ranges::find_if(words, [](std::uint64_t word) { return word != 0; });
    if (lead == words.end()) {
      information_.push_back(v);
      continue;
    }
    const int lead_bit = static_cast<int>(lead - words.begin()) * 64 + std::countr_zero(*lead);
    words.assign(gap_column(v), gap_column(v) + width_);
    words.resize(2 * width_);
    words[width_ + basis_.size() / 64] = 1ULL << basis_.size() % 64;
    reduce(words);
    basis_.push_back({v, lead_bit, std::move(words)});
  }
}

void Encoder::reduce(Words& words) const {
  for (const auto& vector : basis_) {
    const std::size_t first = vector.lead / 64;
    if (has_bit(words[first], vector.lead % 64)) add_words(&words[first], &vector.words[first], words.size() - first);
  }
}

std::vector<std::uint8_t> Encoder::encode(std::span<const std::uint8_t> data) const {
  if (data.size() != information_.size()) refuse("{} data bits given, but k = {}", data.size(), dimension());
  std::vector<std::uint8_t> word(graph_.variables());
  Words syndrome(2 * width_);
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (data[i] == 0) continue;
    word[information_[i]] = 1;
    add_words(syndrome.data(), gap_column(information_[i]), width_);
  }
  reduce(syndrome);
  for (int i = 0; i < length(basis_); ++i)
    word[basis_[i].variable] = has_bit(syndrome[width_ + i / 64], i % 64) ? 1 : 0;
  for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
    std::uint8_t parity = 0;
    for (const int v : graph_.variables_of(pivot->check)) parity ^= word[v];
    word[pivot->variable] = parity;
  }
  return word;
}

int Encoder::gap_rank_by_sampling(const std::vector<int>& gap) const {
  using Slice = std::array<std::uint64_t, 16>;
  const std::size_t slices = (gap.size() + 64 + 1023) / 1024;
  if (gap.size() * slices * sizeof(Slice) > limits::rank_bytes)
    refuse("the rank of this matrix needs more than the limit of {} MiB", limits::rank_bytes >> 20);
  std::vector<Words> rows(gap.size());
  std::vector<Slice> values(graph_.variables());
  const auto sum_on = [&](int check) {
    Slice sum{};
    for (const int v : graph_.variables_of(check)) add_words(sum.data(), values[v].data(), sum.size());
    return sum;
  };
  // 1024 random words at a time are made to satisfy the triangular checks, and their syndromes on the gap are kept.
  for (std::size_t slice = 0; slice < slices; ++slice) {
    Random random(1, 0, slice);
    for (Slice& value : values) std::ranges::generate(value, [&] { return random.bits(); });
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot)
      add_words(values[pivot->variable].data(), sum_on(pivot->check).data(), 16);
    for (std::size_t row = 0; row < gap.size(); ++row)
      std::ranges::copy(sum_on(gap[row]), std::back_inserter(rows[row]));
  }
  return dense_rank(std::move(rows));
}

int dimension(const TannerGraph& graph) {
  Encoder encoder(graph, Encoder::Unprepared());
  const std::vector<int> gap = encoder.triangulate();
  if (gap.size() / 8 * graph.variables() > std::size_t{256} << 20)
    return graph.variables() - length(encoder.pivots_) - encoder.gap_rank_by_sampling(gap);
  encoder.eliminate_gap(gap);
  return encoder.dimension();
}

}  // namespace trapfree
