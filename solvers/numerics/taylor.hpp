#pragma once

#include <array>
#include <cmath>
#include <cstddef>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

/// A function of s near a real point, as the coefficients of its Taylor series up to `order`.
/// Arithmetic on these differentiates any formula exactly.
template <class Real, std::size_t order>
struct Taylor {
  std::array<Real, order + 1> terms{};

  Taylor() = default;
  explicit Taylor(Real value, Real slope = 0) : terms{value, slope} {}

  Real& operator[](std::size_t n) { return terms[n]; }
  const Real& operator[](std::size_t n) const { return terms[n]; }

  friend Taylor operator*(Taylor a, Real b) {
    for (Real& term : a.terms) term *= b;
    return a;
  }
  friend Taylor operator+(Taylor a, Real b) {
    a[0] += b;
    return a;
  }
  friend Taylor operator+(Taylor a, const Taylor& b) {
    for (std::size_t n = 0; n <= order; ++n) a[n] += b[n];
    return a;
  }
  friend Taylor operator-(const Taylor& a) { return a * Real(-1); }
  friend Taylor operator-(const Taylor& a, const Taylor& b) { return a + -b; }
  friend Taylor operator*(const Taylor& a, const Taylor& b) {
    Taylor product;
    for (std::size_t n = 0; n <= order; ++n) {
      for (std::size_t k = 0; k <= n; ++k) product[n] += a[k] * b[n - k];
    }
    return product;
  }
  friend Taylor operator/(Taylor a, const Taylor& b) {
    const Real inverse = 1 / b[0];
    for (std::size_t n = 0; n <= order; ++n) {
      for (std::size_t k = 0; k < n; ++k) a[n] -= a[k] * b[n - k];
      a[n] *= inverse;
    }
    return a;
  }
  friend Taylor reciprocal(const Taylor& a) { return Taylor(1) / a; }

  friend Taylor square_root(Taylor a) {
    a[0] = std::sqrt(a[0]);
    for (std::size_t n = 1; n <= order; ++n) {
      for (std::size_t k = 1; k < n; ++k) a[n] -= a[k] * a[n - k];
      a[n] /= 2 * a[0];
    }
    return a;
  }

  /// From y′ = −z′ y.
  friend Decay<Taylor> decay(const Taylor& z) {
    Taylor left(std::exp(-z[0]));
    for (std::size_t n = 1; n <= order; ++n) {
      for (std::size_t k = 1; k <= n; ++k) left[n] -= Real(k) / Real(n) * z[k] * left[n - k];
    }
    Taylor lost = -left;
    lost[0] = -std::expm1(-z[0]);
    return {left, lost};
  }

  friend double magnitude(const Taylor& a) { return std::abs(static_cast<double>(a[0])); }
  friend double real_part(const Taylor& a) { return static_cast<double>(a[0]); }
  friend bool is_zero(const Taylor& a) { return a.terms == Taylor().terms; }
};

template <class Real, std::size_t order>
struct ScalarOf<Taylor<Real, order>> {
  using Type = Real;
};

/// For the moments of a time: two derivatives, in the range and the digits of a long double.
using SecondOrder = Taylor<long double, 2>;
using FirstOrder = Taylor<double, 1>;

}  // namespace skewdiff
