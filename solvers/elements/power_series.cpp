#include "solvers/elements/power_series.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/elements/series_kernels.hpp"

namespace skewdiff {
namespace {

/// With c = w u the equation is u′ = −r J and J′ = −(s + k) m u + load, for positive r and m.
template <std::size_t n>
class IteratedIntegrals {
 public:
  using Values = std::array<double, n>;

  using Term = SeriesTerm<n>;

  IteratedIntegrals(const Coefficients<n>& piece, const PowerSeries::Form& form) {
    const Values carried = running_integral<n> * piece.peclet;
    for (std::size_t k = 0; k < n; ++k) {
      const double exponent = piece.local_log_weight[k] + carried[k];
      weight_[k] = exponent == 0 ? 1 : std::exp(exponent);
      resistance_[k] = 1 / (piece.conductance[k] * weight_[k]);
      storage_[k] = piece.capacity[k] * weight_[k] / form.time_unit;
      loss_[k] = piece.capacity[k] * weight_[k] * (piece.decay[k] - form.shift);
      has_loss_ = has_loss_ || loss_[k] != 0;
    }
  }

  double weight(std::size_t k) const { return weight_[k]; }

  /// The solution at s = 0 from u and J at the left end, with a supply per unit z.
  Term solve(double u, double flux, const Values& supply) const {
    Term sum = integrate(u, flux, supply);
    // A decay that varies is a second series, summed at once. It converges as that in s does.
    Term part = sum;
    for (int round = 0; has_loss_ && round < 16; ++round) {
      part = integrate(0, 0, drawn_by(loss_, part));
      for (std::size_t k = 0; k < n; ++k) sum.u[k] += part.u[k];
      sum.end_u += part.end_u;
      sum.end_flux += part.end_flux;
    }
    return sum;
  }

  /// Given the first term of two solutions, finds the others.
  void complete(std::span<std::array<Term, 2>> terms) const {
    if constexpr (n == 12) {
      if (!has_loss_) {
        continue_series(storage_, resistance_, terms);
        return;
      }
    }
    for (std::size_t m = 1; m < terms.size(); ++m) {
      for (std::size_t j = 0; j < 2; ++j)
        terms[m][j] = solve(0, 0, drawn_by(storage_, terms[m - 1][j]));
    }
  }

 private:
  static Values drawn_by(const Values& sink, const Term& term) {
    Values supply{};
    for (std::size_t k = 0; k < n; ++k) supply[k] = -sink[k] * term.u[k];
    return supply;
  }

  Term integrate(double u, double flux, const Values& supply) const {
    Values slope = running_integral<n> * supply;
    for (std::size_t k = 0; k < n; ++k) slope[k] = -resistance_[k] * (flux + slope[k]);
    Term term{running_integral<n> * slope, u + weighted_sum(gauss_legendre<n>.weight, slope),
              flux + weighted_sum(gauss_legendre<n>.weight, supply)};
    for (double& value : term.u) value += u;
    return term;
  }

  Values weight_{};
  Values resistance_{};
  Values storage_{};
  Values loss_{};
  bool has_loss_ = false;
};

}  // namespace

template <std::size_t n>
PowerSeries::PowerSeries(const Coefficients<n>& piece, const Form& form, double phase)
    : form_(form), gain_(std::exp(piece.log_gain)), blocks_(rows() * columns()) {
  // Term m is near phase^m/(2m)!. Three are always kept, for the derivatives at 0.
  for (double size = 1; terms_ < most_terms && (terms_ < 3 || size > 1e-18); ++terms_)
    size *= phase / static_cast<double>(2 * terms_ * (2 * terms_ - 1));

  const IteratedIntegrals<n> integrals(piece, form);
  std::array<std::array<double, n>, 4> weights{};
  for (std::size_t k = 0; form.integrals > 0 && k < n; ++k) {
    for (std::size_t i = 0; i < form.integrals; ++i)
      weights[i][k] = gauss_legendre<n>.weight[k] * integrals.weight(k) * piece.integrands(k)[i];
  }
  std::array<std::array<SeriesTerm<n>, 2>, most_terms> terms;
  for (std::size_t column = 0; column < columns(); ++column) {
    terms[0] = column == 0 ? std::array{integrals.solve(1, 0, {}), integrals.solve(0, 1, {})}
                           : std::array{integrals.solve(0, 0, piece.loads[0]),
                                        integrals.solve(0, 0, piece.loads[1])};
    integrals.complete(std::span(terms).first(terms_));
    for (std::size_t m = 0; m < terms_; ++m) {
      for (std::size_t j = 0; j < 2; ++j) {
        block(0, column)[m][j] = gain_ * terms[m][j].end_u;
        block(0, column)[m][2 + j] = terms[m][j].end_flux;
        for (std::size_t i = 0; i < form.integrals; ++i)
          block(1 + i / 2, column)[m][2 * (i % 2) + j] = weighted_sum(weights[i], terms[m][j].u);
      }
    }
  }
}

template PowerSeries::PowerSeries(const Coefficients<6>&, const Form&, double);
template PowerSeries::PowerSeries(const Coefficients<12>&, const Form&, double);

void PowerSeries::set_time_unit(double time_unit) {
  const double ratio = form_.time_unit / time_unit;
  for (Block& series : blocks_) {
    double factor = 1;
    for (Matrix& term : series) {
      for (double& entry : term) entry *= factor;
      factor = factor < 1e-100 ? 0 : factor * ratio;
    }
  }
  form_.time_unit = time_unit;
}

void PowerSeries::extend(const PowerSeries& next) {
  // What the next piece gives is its response to what this one hands on, plus that to its own
  // loads. Integrals add to those so far; the state replaces the old one, and so comes last.
  const std::size_t terms = std::min(most_terms, terms_ + next.terms_ - 1);
  for (std::size_t row = rows(); row-- > 0;) {
    for (std::size_t column = 0; column < columns(); ++column) {
      Block sum = row > 0 ? block(row, column) : Block{};
      for (std::size_t m = 0; m < next.terms_; ++m) {
        const Matrix& a = next.block(row, 0)[m];
        for (std::size_t k = 0; k < std::min(terms_, terms - m); ++k) {
          const Matrix& b = block(0, column)[k];
          for (std::size_t i = 0; i < 4; ++i)
            sum[m + k][i] += a[i & 2U] * b[i & 1U] + a[(i & 2U) + 1] * b[(i & 1U) + 2];
        }
        for (std::size_t i = 0; column == 1 && i < 4; ++i) sum[m][i] += next.block(row, 1)[m][i];
      }
      block(row, column) = sum;
    }
  }
  terms_ = terms;
  gain_ *= next.gain_;
}

double PowerSeries::highest_frequency() const {
  // The first-order terms of the diagonal add up to the time to cross, however uneven the piece is.
  const Block& map = block(0, 0);
  const auto relative = [&](std::size_t m) {
    return map[m][0] / map[0][0] + map[m][3] / map[0][3];
  };
  const double by_last_term =
      std::pow(1e-16 / std::abs(relative(most_terms - 1)), 1.0 / (most_terms - 1));
  return std::min(reach / relative(1), by_last_term) / form_.time_unit;
}

}  // namespace skewdiff
