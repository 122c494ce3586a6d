#pragma once

#include <cmath>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

/// value · e^exponent, for amplitudes that leave the range of a double, as what a strong drift lets
/// pass upstream does. The exponent is a multiple of `step`, and 0 in all but extreme media, where
/// these numbers cost next to nothing.
template <class Number>
struct Scaled {
  static constexpr double step = 128;
  using Real = Scalar<Number>;

  Number value{};
  double exponent = 0;

  static Scaled exp(const Number& z) {
    const double whole = std::abs(real_part(z)) < step ? 0 : step * std::round(real_part(z) / step);
    return {decay(-(z + Real(-whole))).left, whole};
  }

  /// The value under another exponent.
  Number at_exponent(double other) const { return exponent == other ? value : moved_to(other); }
  Number plain() const { return at_exponent(0); }

  double log_magnitude() const { return std::log(magnitude(value)) + exponent; }

  /// The same number with a value between 1e-100 and 1e100, which a long product needs now and
  /// then.
  Scaled rescaled() const {
    const double size = magnitude(value);
    return (size > 1e-100 && size < 1e100) || size == 0 ? *this : brought_into_range(size);
  }

  friend Scaled operator*(const Scaled& a, const Scaled& b) {
    return {a.value * b.value, a.exponent + b.exponent};
  }
  friend Scaled operator*(const Scaled& a, const Number& b) { return {a.value * b, a.exponent}; }
  friend Scaled operator*(const Scaled& a, const Real& b) { return {a.value * b, a.exponent}; }
  friend Scaled operator/(const Scaled& a, const Scaled& b) {
    return {a.value / b.value, a.exponent - b.exponent};
  }
  friend Scaled operator-(const Scaled& a) { return {-a.value, a.exponent}; }
  friend Scaled operator-(const Scaled& a, const Scaled& b) { return a + -b; }
  [[gnu::always_inline]] friend Scaled operator+(const Scaled& a, const Scaled& b) {
    return a.exponent == b.exponent ? Scaled{a.value + b.value, a.exponent} : uneven_sum(a, b);
  }

 private:
  // The rare cases stay out of line, so that the usual ones are a comparison and no call.
  [[gnu::noinline]] Number moved_to(double other) const {
    if (is_zero(value)) return value;
    using std::exp;
    // In two halves, so that a small value survives a large factor. Past e^(±3e4) no type has
    // range.
    const Real half = exp(Real(std::fmin(std::fmax(exponent - other, -3e4), 3e4) / 2));
    return exponent - other < -3e4 ? Number{} : value * half * half;
  }

  [[gnu::noinline]] Scaled brought_into_range(double size) const {
    if (!std::isfinite(size)) return *this;
    const double other = exponent + step * std::round(std::log(size) / step);
    return {at_exponent(other), other};
  }

  [[gnu::noinline]] static Scaled uneven_sum(const Scaled& a, const Scaled& b) {
    if (is_zero(a.value)) return b;
    if (is_zero(b.value)) return a;
    const double larger = std::fmax(a.exponent, b.exponent);
    return {a.at_exponent(larger) + b.at_exponent(larger), larger};
  }
};

}  // namespace skewdiff
