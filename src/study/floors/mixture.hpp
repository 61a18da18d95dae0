#pragma once

#include <string>
#include <vector>

#include "study/floors/noise.hpp"
#include "study/floors/suspects.hpp"

namespace trapfree {

/// Noise that is pushed towards one set at a time, and the exact weight that undoes the push.
///
/// A frame draws a suspect by its chance, and one set of its orbit uniformly. The members of the set get their means,
/// and the other variables on its odd checks a tilt for each such check. The weight of a frame is its true density over
/// its density in the whole mixture, summed over all sets. So the estimate is unbiased whatever the suspects are, and a
/// frame that lies near several counts once.
class Mixture {
 public:
  /// The frames that `weigh` takes at once.
  static constexpr int width = 16;

  struct Component {
    int suspect;
    double chance;
    int size;  ///< its members
    int odd;   ///< its odd checks
    int sets;
    /// Where its sets begin in `rows_`. Each is its members in the leader's order, and then its odd checks plus n.
    std::size_t first;
    std::vector<float> tilts;    ///< of the members
    float beside;                ///< the tilt for each odd check
    std::vector<float> factors;  ///< of those rows, in the logarithm of the density
    float constant;              ///< the same
  };

  struct Weight {
    double weight;
    /// The set under which the frame is likeliest.
    int component;
    int set;
  };

  /// Takes the suspects with the largest parts, as far as their sets fit `most_terms`. Their parts set their chances.
  Mixture(const Noise& noise, const Symmetry& symmetry, const std::vector<Suspect>& suspects, std::size_t most_terms);

  [[nodiscard]] const std::vector<Component>& components() const { return components_; }
  [[nodiscard]] std::span<const int> rows_of(int component, int set) const;
  /// Equal for mixtures that draw the same frames.
  [[nodiscard]] std::string digest() const;

  /// Draws the scores of a frame, and returns its component.
  int draw(std::span<float> scores, Random& random) const;
  /// Takes up to `width` frames. `space` is for the work, and each thread needs its own.
  [[nodiscard]] std::vector<Weight> weigh(std::span<const float* const> frames, std::vector<float>& space) const;

 private:
  void add_component(const Symmetry& symmetry, const Suspect& suspect, int number, double chance);
  /// The tilt of every variable that one set pushes, sorted by variable.
  [[nodiscard]] std::vector<std::pair<int, float>> tilts_of(const Component& component,
                                                            std::span<const int> rows) const;

  const Noise& noise_;
  std::vector<Component> components_;
  std::vector<double> cumulative_;
  std::vector<int> rows_;
};

}  // namespace trapfree
