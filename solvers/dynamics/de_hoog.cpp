#include "solvers/dynamics/de_hoog.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace skewdiff {
namespace {

/// The series has this period, in units of the latest time. It sums f(t) e^(−ct), and so adds
/// e^(−c · period) = 1e-9 of the value one period later.
constexpr double fourier_period = 3;
constexpr double fourier_abscissa = 20.7 / fourier_period;

}  // namespace

std::vector<std::complex<double>> DeHoogInverse::nodes(double latest, std::size_t pairs) {
  std::vector<std::complex<double>> result(2 * pairs + 1);
  for (std::size_t k = 0; k < result.size(); ++k) {
    result[k] = {fourier_abscissa, 2 * std::numbers::pi * static_cast<double>(k) / fourier_period};
    result[k] /= latest;
  }
  return result;
}

DeHoogInverse::DeHoogInverse(double latest, std::vector<std::complex<double>> transform)
    : latest_(latest), series_(std::move(transform)) {
  series_.front() /= 2;
  if (std::abs(series_.back()) <= 1e-12 * std::abs(series_.front())) return;
  // The quotient-difference scheme turns Σ a_k z^k into d₀/(1 + d₁z/(1 + d₂z/(1 + …))).
  std::vector<std::complex<double>> q(series_.size() - 1);
  std::vector<std::complex<double>> e(series_.size());
  for (std::size_t k = 0; k < q.size(); ++k) q[k] = series_[k + 1] / series_[k];
  fraction_.push_back(series_.front());
  for (std::size_t length = q.size(); length >= 2; length -= 2) {
    for (std::size_t k = 0; k + 1 < length; ++k) e[k] = q[k + 1] - q[k] + e[k + 1];
    fraction_.insert(fraction_.end(), {-q[0], -e[0]});
    for (std::size_t k = 0; k + 2 < length; ++k) q[k] = q[k + 1] * e[k + 1] / e[k];
  }
  // The scheme breaks down where the fraction ends exactly.
  fraction_.erase(
      std::ranges::find_if(fraction_, [](auto d) { return !std::isfinite(std::abs(d)); }),
      fraction_.end());
}

double DeHoogInverse::operator()(double time) const {
  const std::complex<double> z =
      std::polar(1.0, 2 * std::numbers::pi * time / (fourier_period * latest_));
  std::complex<double> sum = 0;
  if (fraction_.empty()) {
    for (std::size_t k = series_.size(); k-- > 0;) sum = sum * z + series_[k];
  } else {
    for (std::size_t k = fraction_.size(); k-- > 1;) sum = fraction_[k] * z / (1.0 + sum);
    sum = fraction_.front() / (1.0 + sum);
  }
  return 2 * sum.real() * std::exp(fourier_abscissa * time / latest_) / (fourier_period * latest_);
}

}  // namespace skewdiff
