#include "study/design/set_costs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "trapfree/base/bits.hpp"

namespace trapfree {

LiftRules channel_costs(const Channel& channel) {
  const double p = std::clamp(channel.crossover(), 1e-30, 0.4);
  const Reception gives = model_of(channel.kind).gives;
  const double per_bit =
      gives == Reception::erasures
          ? -std::log(p)
          : (gives == Reception::bits ? -std::log(4 * p * (1 - p)) / 2 : std::pow(normal_below(channel, 0), 2) / 2);
  // An iterative decoder is trapped by less than it takes to reach a codeword.
  return {.per_variable = 0.7 * per_bit, .per_odd_check = 0.7 * per_bit};
}

void learn_costs(const Code& code, const FloorPoint& point, LiftRules& rules) {
  std::map<std::pair<int, int>, std::pair<double, double>> classes;
  for (const FloorCause& cause : point.causes) {
    const auto sent =
        std::ranges::count_if(cause.variables, [&](int v) { return !std::ranges::binary_search(code.punctured, v); });
    auto& [share, count] = classes[{static_cast<int>(sent), length(odd_checks(code.graph, cause.variables))}];
    share += cause.share;
    count += static_cast<double>(cause.count);
  }
  // What earlier codes failed on keeps half of the weight, or the search would bring it back.
  const double fresh = rules.shares.empty() ? 1 : 0.5;
  for (double& share : rules.shares) share *= 1 - fresh;
  for (const auto& [size, seen] : classes) {
    if (size.second >= length(rules.shares)) rules.shares.resize(size.second + 1);
    rules.shares[size.second] += fresh * seen.first;
  }
  // Least squares for log cost on a and b, each class weighted by the root of its share.
  using Triple = std::array<double, 3>;
  std::vector<std::pair<double, Triple>> data;
  Triple mean{};
  double weights = 0;
  for (const auto& [size, seen] : classes) {
    if (seen.first < 1e-3) continue;
    const auto& [weight, values] = data.emplace_back(
        std::sqrt(seen.first), Triple{1.0 * size.first, 1.0 * size.second, -std::log(seen.first / seen.second)});
    weights += weight;
    for (int i = 0; i < 3; ++i) mean[i] += weight * values[i];
  }
  constexpr double prior = 4;
  std::array<Triple, 2> normal{Triple{prior, 0, prior * rules.per_variable},
                               Triple{0, prior, prior * rules.per_odd_check}};
  for (const auto& [weight, values] : data) {
    for (int i = 0; i < 2; ++i) {
      for (int j = 0; j < 3; ++j)
        normal[i][j] += weight * (values[i] - mean[i] / weights) * (values[j] - mean[j] / weights);
    }
  }
  const double determinant = normal[0][0] * normal[1][1] - normal[0][1] * normal[1][0];
  // Large sets that the search has found are the worst of their class, which makes size look cheaper than it is.
  rules.per_variable = std::max((normal[0][2] * normal[1][1] - normal[0][1] * normal[1][2]) / determinant, 0.8);
  rules.per_odd_check = std::max((normal[0][0] * normal[1][2] - normal[0][2] * normal[1][0]) / determinant, 0.8);
}

}  // namespace trapfree
