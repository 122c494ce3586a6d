#pragma once

#include <cmath>
#include <utility>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

/// About 31 digits as the unevaluated sum of two doubles (after Dekker). It is some fifty times
/// faster than a software float of that length. It needs a compiler that does not contract a*b + c.
class DoubleDouble {
 public:
  constexpr DoubleDouble(double value = 0) : high_(value) {}
  constexpr DoubleDouble(double high, double low) : high_(high), low_(low) {}

  explicit constexpr operator double() const { return high_; }

  friend constexpr DoubleDouble operator-(DoubleDouble a) { return {-a.high_, -a.low_}; }
  friend constexpr DoubleDouble operator-(DoubleDouble a, DoubleDouble b) { return a + -b; }

  /// The error is relative to the larger term, as that of any rounded input is.
  friend constexpr DoubleDouble operator+(DoubleDouble a, DoubleDouble b) {
    const double sum = a.high_ + b.high_;
    const double taken = sum - a.high_;
    return renormalised(sum, (a.high_ - (sum - taken)) + (b.high_ - taken) + (a.low_ + b.low_));
  }

  friend constexpr DoubleDouble operator*(DoubleDouble a, DoubleDouble b) {
    const double product = a.high_ * b.high_;
    const auto [a1, a2] = halves(a.high_);
    const auto [b1, b2] = halves(b.high_);
    const double lost = ((a1 * b1 - product) + a1 * b2 + a2 * b1) + a2 * b2;
    return renormalised(product, lost + (a.high_ * b.low_ + a.low_ * b.high_));
  }

  friend constexpr DoubleDouble operator/(DoubleDouble a, DoubleDouble b) {
    const double quotient = a.high_ / b.high_;
    return renormalised(quotient, (a - b * quotient).high_ / b.high_);
  }

  friend constexpr bool operator<(DoubleDouble a, DoubleDouble b) { return a.high_ < b.high_; }
  friend constexpr bool operator>=(DoubleDouble a, DoubleDouble b) { return a.high_ >= b.high_; }

  friend DoubleDouble abs(DoubleDouble a) { return a.high_ < 0 ? -a : a; }

  friend DoubleDouble sqrt(DoubleDouble a) {
    const double root = std::sqrt(a.high_);
    return root == 0 ? 0 : renormalised(root, (a - DoubleDouble(root) * root).high_ / (2 * root));
  }

  /// The exact product with a power of two.
  constexpr DoubleDouble scaled(double power) const { return {high_ * power, low_ * power}; }

 private:
  static constexpr DoubleDouble renormalised(double large, double small) {
    const double sum = large + small;
    return {sum, small - (sum - large)};
  }

  /// Two parts of 26 bits, whose products are exact.
  static constexpr std::pair<double, double> halves(double a) {
    const double spread = a * 134217729.0;
    const double upper = spread - (spread - a);
    return {upper, a - upper};
  }

  double high_;
  double low_ = 0;
};

template <>
inline const auto unit_roundoff<DoubleDouble> = 1e-31;

DoubleDouble exp(DoubleDouble x);
DoubleDouble expm1(DoubleDouble x);
std::pair<DoubleDouble, DoubleDouble> sin_cos(DoubleDouble angle);

}  // namespace skewdiff
