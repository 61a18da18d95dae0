#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace trapfree {

struct PrimePower {
  int prime;
  int exponent;
};

/// Nothing if `number` is no power of one prime.
std::optional<PrimePower> as_prime_power(int number);

/// The choice of α. By default it is a root of the smallest monic primitive polynomial, with the coefficients read
/// as a base-p number; for a prime order that is the largest primitive root. The paper's codes need this choice.
struct FieldChoice {
  std::string polynomial;    ///< such as "x^4+x+2"; it must be irreducible
  std::optional<int> alpha;  ///< a primitive element; x by default
};

/// GF(p^m). An element is a polynomial in x, numbered by reading its coefficients as a base-p number.
class Field {
 public:
  /// Throws InputError unless `order` is a prime power within the limit, and `choice` gives a primitive element.
  explicit Field(int order, const FieldChoice& choice = {});

  [[nodiscard]] int order() const { return order_; }
  [[nodiscard]] PrimePower structure() const { return structure_; }
  [[nodiscard]] int alpha() const { return power(1); }
  [[nodiscard]] std::string polynomial() const;

  [[nodiscard]] int add(int left, int right) const { return add_multiple(left, right, 1); }
  [[nodiscard]] int subtract(int left, int right) const { return add_multiple(left, right, structure_.prime - 1); }
  [[nodiscard]] int multiply(int left, int right) const;
  /// α^exponent, for any whole exponent.
  [[nodiscard]] int power(long long exponent) const;
  /// The exponent of a nonzero element.
  [[nodiscard]] int logarithm(int element) const { return logarithms_[element]; }

 private:
  [[nodiscard]] int add_multiple(int left, int right, long long factor) const;
  [[nodiscard]] int times_x(int element) const;
  [[nodiscard]] int parse_polynomial(std::string_view text) const;
  /// Fills the tables with the powers of `alpha`; false if they are not all the nonzero elements.
  bool tabulate(int alpha);

  int order_;
  PrimePower structure_{};
  int modulus_ = 0;  ///< the polynomial without its leading term
  std::vector<int> powers_;
  std::vector<int> logarithms_;
};

}  // namespace trapfree
