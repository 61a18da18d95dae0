#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace trapfree {

enum class Algorithm { spa, min_sum, gallager_a, gallager_b, flip_serial, flip_parallel };
enum class Schedule { flooding, layered };
/// Who votes on a bit in Gallager's decoders: its checks, or its checks and the received bit.
enum class Decision { checks, all };

const std::vector<std::string>& algorithm_names();
const std::vector<std::string>& schedule_names();
const std::vector<std::string>& decision_names();

/// docs/decoders.md gives the rules that these select.
struct DecoderSettings {
  Algorithm algorithm = Algorithm::spa;
  int iterations = 100;

  /// For sum-product and min-sum.
  Schedule schedule = Schedule::flooding;
  /// The largest |LLR| of a channel value or a message, unless `bits` is set. The default is about where a
  /// double-precision tanh reaches 1; lower values move the floor.
  double saturation = 36;

  /// For min-sum: a check sends max(scale · least − offset, 0).
  double scale = 1;
  double offset = 0;
  /// If not 0, messages are integers of this many bits, in units of `step`.
  int bits = 0;
  double step = 0.5;
  /// If not 0, the bits of a quantised posterior; otherwise it never saturates.
  int posterior_bits = 0;

  /// For Gallager B: how many of the other checks must disagree to turn a message; 0 for their majority.
  int threshold = 0;
  Decision decision = Decision::checks;

  [[nodiscard]] bool is_soft() const { return algorithm == Algorithm::spa || algorithm == Algorithm::min_sum; }
  /// False if the schedule goes through the checks or variables one after another.
  [[nodiscard]] bool respects_symmetry() const {
    return schedule == Schedule::flooding && algorithm != Algorithm::flip_serial;
  }
  /// Whether the outcome can depend on the order of the edges at a node, through the schedule or through rounding.
  /// Only the automorphisms that keep that order may then be used.
  [[nodiscard]] bool depends_on_edge_order() const { return !respects_symmetry() || (is_soft() && bits == 0); }
  /// Throws InputError for values out of range.
  void validate() const;
  /// Every setting that bears on the algorithm, in words.
  [[nodiscard]] std::string text() const;
};

/// Single precision holds e^±2s for a saturation s up to this.
inline constexpr double most_saturation = 40;

}  // namespace trapfree
