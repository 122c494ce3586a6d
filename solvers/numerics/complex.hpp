#pragma once

#include <cmath>
#include <limits>
#include <utility>

namespace skewdiff {

template <class Real>
inline const auto unit_roundoff = static_cast<double>(std::numeric_limits<Real>::epsilon()) / 2;

/// std::complex is specified for the built-in types only, and its product pays for the recovery of
/// infinities.
template <class Real>
struct Complex {
  Real re{};
  Real im{};

  friend Complex operator-(const Complex& a) { return {-a.re, -a.im}; }
  friend Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
  }
  friend Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
  }
  friend Complex operator+(const Complex& a, const Real& b) { return {a.re + b, a.im}; }
  friend Complex operator*(const Complex& a, const Real& b) { return {a.re * b, a.im * b}; }
  friend Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  friend Complex operator/(const Complex& a, const Complex& b) { return a * reciprocal(b); }

  /// Smith's form, which squares nothing and so has the whole range of Real.
  friend Complex reciprocal(const Complex& a) {
    using std::abs;
    if (abs(a.re) >= abs(a.im)) {
      const Real slope = a.im / a.re;
      const Real scale = Real(1) / (a.re + a.im * slope);
      return {scale, -slope * scale};
    }
    const Real slope = a.re / a.im;
    const Real scale = Real(1) / (a.im + a.re * slope);
    return {slope * scale, -scale};
  }
};

/// |re| + |im|, which is within √2 of the modulus.
template <class Real>
double magnitude(const Complex<Real>& z) {
  return std::abs(static_cast<double>(z.re)) + std::abs(static_cast<double>(z.im));
}

template <class Real>
double real_part(const Complex<Real>& z) {
  return static_cast<double>(z.re);
}

template <class Real>
bool is_zero(const Complex<Real>& z) {
  return magnitude(z) == 0;
}

/// The real type that a number is made of.
template <class Number>
struct ScalarOf;
template <class Real>
struct ScalarOf<Complex<Real>> {
  using Type = Real;
};
template <class Number>
using Scalar = typename ScalarOf<Number>::Type;

template <class Real>
std::pair<Real, Real> sin_cos(const Real& angle) {
  using std::cos;
  using std::sin;
  return {sin(angle), cos(angle)};
}

/// The root with re ≥ 0, for |z| between 1e-150 and 1e150. A smaller z counts as 0.
template <class Real>
Complex<Real> square_root(const Complex<Real>& z) {
  using std::abs;
  using std::sqrt;
  if (magnitude(z) < 1e-150) return {};
  const Real larger = sqrt((sqrt(z.re * z.re + z.im * z.im) + abs(z.re)) * Real(0.5));
  const Real smaller = z.im * Real(0.5) / larger;
  if (z.re >= Real(0)) return {larger, smaller};
  return {abs(smaller), z.im < Real(0) ? -larger : larger};
}

/// e^(−z) and 1 − e^(−z), each to full relative accuracy.
template <class Number>
struct Decay {
  Number left;
  Number lost;
};

template <class Real>
Decay<Complex<Real>> decay(const Complex<Real>& z) {
  using std::exp;
  using std::expm1;
  const auto exponent = static_cast<double>(z.re);
  if (exponent > 700) return {{}, {Real(1)}};
  const bool is_small = std::abs(exponent) < 0.25;
  const Real computed = is_small ? Real(expm1(-z.re)) : Real(exp(-z.re));
  const Real modulus = is_small ? computed + Real(1) : computed;
  const Real shrinkage = is_small ? -computed : Real(1) - computed;
  const auto [sine, cosine] = sin_cos(z.im * Real(0.5));
  const Real chord = modulus * (sine + sine);
  return {{modulus - chord * sine, -chord * cosine}, {shrinkage + chord * sine, chord * cosine}};
}

}  // namespace skewdiff
