#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

/// Four polynomials at one point. A complex point takes the recurrence of Goertzel, which is
/// division by the real quadratic that has it as a root, and so needs no complex product.
inline std::array<Complex<double>, 4> polynomials_at(std::span<const std::array<double, 4>> terms,
                                                     const Complex<double>& z) {
  const double sum = 2 * z.re;
  const double product = z.re * z.re + z.im * z.im;
  std::array<double, 4> last{};
  std::array<double, 4> before{};
  for (std::size_t n = terms.size() - 1; n > 0; --n) {
    for (std::size_t i = 0; i < 4; ++i) {
      const double next = (terms[n][i] - product * before[i]) + sum * last[i];
      before[i] = last[i];
      last[i] = next;
    }
  }
  std::array<Complex<double>, 4> values{};
  for (std::size_t i = 0; i < 4; ++i) values[i] = z * last[i] + (terms[0][i] - product * before[i]);
  return values;
}

template <class Number>
std::array<Number, 4> polynomials_at(std::span<const std::array<double, 4>> terms,
                                     const Number& z) {
  std::array<Number, 4> values{};
  for (std::size_t n = terms.size(); n-- > 0;) {
    for (std::size_t i = 0; i < 4; ++i) values[i] = values[i] * z + terms[n][i];
  }
  return values;
}

}  // namespace skewdiff
