#include "trapfree/study/statistics.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>

namespace trapfree {

Interval confidence_interval(std::uint64_t hits, std::uint64_t trials) {
  constexpr double tail = 0.025;
  const auto yes = static_cast<double>(hits);
  const auto no = static_cast<double>(trials - hits);
  return {hits == 0 ? 0 : boost::math::ibeta_inv(yes, no + 1, tail),
          hits == trials ? 1 : boost::math::ibetac_inv(yes + 1, no, tail)};
}

double chance_of_weight(int bits, int weight, double crossover) {
  return boost::math::ibeta_derivative(weight + 1.0, bits - weight + 1.0, crossover) / (bits + 1);
}

double chance_above_weight(int bits, int weight, double crossover) {
  return weight >= bits ? 0 : boost::math::ibeta(weight + 1.0, 1.0 * (bits - weight), crossover);
}

std::uint64_t binomial(int n, int k) {
  if (k < 0 || k > n) return 0;
  __uint128_t value = 1;
  for (int i = 0; i < std::min(k, n - k) && value < UINT64_MAX; ++i) value = value * (n - i) / (i + 1);
  return static_cast<std::uint64_t>(std::min<__uint128_t>(value, UINT64_MAX));
}

}  // namespace trapfree
