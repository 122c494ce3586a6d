#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "solvers/elements/coefficients.hpp"
#include "solvers/elements/two_port.hpp"
#include "solvers/numerics/polynomials.hpp"

namespace skewdiff {

/// The map from (c, J) at the left end of a piece to the right end, as a power series in s. It is
/// entire, and its coefficients are iterated integrals of resistance and capacity, so they are
/// found once and serve every s for which the piece is short beside √(D/|s|).
class PowerSeries {
 public:
  /// The largest |s| τ, where τ is the time to cross the piece. In a slab the series is cosh √(sτ):
  /// at 9 its 16th term is 1e-18, and for s < 0 its terms cancel by a factor of cosh 3 = 10.
  static constexpr double reach = 9;

  /// What all the pieces that are to be joined must share.
  struct Form {
    double time_unit;       ///< the series is in powers of (s + shift) · time_unit
    double shift;           ///< a rate of decay that is the same everywhere, or 0
    std::size_t integrals;  ///< 0, 2 or 4
    bool is_loaded;
  };

  /// By Gauss collocation, whose values at the end of a piece have twice the order of its points.
  /// `phase` is the largest |s| τ for which the series must hold. n is 6 or 12.
  template <std::size_t n>
  PowerSeries(const Coefficients<n>& piece, const Form& form, double phase);

  /// Appends the piece that follows on the right. The series keeps its own time unit.
  void extend(const PowerSeries& next);
  void set_time_unit(double time_unit);

  /// The largest |s + shift| at which the series reaches rounding.
  double highest_frequency() const;

  template <class Number>
  void respond(const Excitation<Number>& at, Response<Number>& out) const;

 private:
  static constexpr std::size_t most_terms = 16;
  using Matrix = std::array<double, 4>;  ///< 2 × 2, by rows
  using Block = std::array<Matrix, most_terms>;

  /// Row 0 gives (c, J) at the right end, and rows 1 and 2 the integrals, two each. Column 0 is the
  /// response to (c, J) at the left end, and column 1 to the two loads.
  Block& block(std::size_t row, std::size_t column) { return blocks_[row * columns() + column]; }
  const Block& block(std::size_t row, std::size_t column) const {
    return blocks_[row * columns() + column];
  }
  std::size_t columns() const { return form_.is_loaded ? 2 : 1; }
  std::size_t rows() const { return 1 + form_.integrals / 2; }

  Form form_;
  std::size_t terms_ = 1;
  double gain_;  ///< w(right)/w(left), which is the map's determinant at every s
  std::vector<Block> blocks_;
};

template <class Number>
void PowerSeries::respond(const Excitation<Number>& at, Response<Number>& out) const {
  const Number z = (at.s + form_.shift) * form_.time_unit;
  const auto value_of = [&](std::size_t row, std::size_t column) {
    return polynomials_at(std::span<const Matrix>(block(row, column)).first(terms_), z);
  };
  const auto loaded = [&](std::size_t row) {
    const auto m = value_of(row, 1);
    return std::array{m[0] * at.initial + m[1] * at.steady, m[2] * at.initial + m[3] * at.steady};
  };
  // The map is c₁ = A c₀ − B J₀ + p and J₁ = −C c₀ + D J₀ + q, so J₀ = (A c₀ + p − c₁)/B.
  const auto map = value_of(0, 0);
  const Number inverse = -reciprocal(map[1]);
  out.port = {.left_self = map[0] * inverse,
              .right_self = map[3] * inverse,
              .determinant = -(map[2] * inverse),
              .to_left = {inverse},
              .to_right = {inverse * gain_}};
  out.load = {};
  if (form_.is_loaded) {
    const auto [p, q] = loaded(0);
    out.load[0] = {-(p * inverse)};
    out.load[1] = {q - map[3] * out.load[0].value};
  }
  for (std::size_t row = 1; row <= at.integrals / 2; ++row) {
    const auto integrals = value_of(row, 0);
    for (std::size_t i = 0; i < 2; ++i) {
      const Number& per_flux = integrals[2 * i + 1];
      out.integrals[2 * (row - 1) + i] = {
          {integrals[2 * i] + per_flux * out.port.left_self}, {-(per_flux * inverse)}, {}};
    }
    if (!form_.is_loaded) continue;
    const auto own = loaded(row);
    for (std::size_t i = 0; i < 2; ++i)
      out.integrals[2 * (row - 1) + i].load = {own[i] - integrals[2 * i + 1] * out.load[0].value};
  }
}

}  // namespace skewdiff
