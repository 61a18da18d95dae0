#pragma once

#include <vector>

#include "trapfree/code/code.hpp"

namespace trapfree {

/// The code that a receiver sees: the codewords without their punctured bits.
///
/// Each punctured variable is solved from its shortest check, which is then added to its other checks. The checks
/// that are left hold exactly when the bits that are sent belong to a codeword.
class SentCode {
 public:
  /// Throws InputError if the checks grow beyond the limit on edges.
  explicit SentCode(const Code& code);

  /// Over all the variables, so that their numbers and symmetry stay; a check of its own holds a punctured one at 0.
  [[nodiscard]] TannerGraph graph() const;
  /// The whole codeword that has these ones among the bits that are sent.
  [[nodiscard]] Variables completed(const Variables& sent) const;
  /// A nonzero codeword of punctured bits alone; empty if there is none.
  [[nodiscard]] Variables unseen_codeword() const {
    return unsolved_.empty() ? Variables() : completed({unsolved_[0]});
  }

 private:
  struct Solution {
    int variable;
    Variables check;  ///< holds no variable that was solved earlier
  };

  const Code& code_;
  std::vector<Variables> checks_;
  std::vector<Solution> solutions_;
  Variables unsolved_;  ///< the punctured variables that no check was left for
};

}  // namespace trapfree
