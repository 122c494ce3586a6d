#include "solvers/numerics/skyline.hpp"

#include <array>

namespace skewdiff {

double dot_product(std::span<const double> a, std::span<const double> b) {
  // Independent sums let the additions overlap.
  std::array<double, 8> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += a[i + k] * b[i + k];
  }
  double sum = 0;
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  return sum + ((sums[0] + sums[4]) + (sums[2] + sums[6])) +
         ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

void add_multiple(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

SkylineResolvent::SkylineResolvent(Skyline<double> matrix, double s)
    : shift_(s), factors_(std::move(matrix)) {
  factors_.factor_resolvent(s);
}

std::vector<double> SkylineResolvent::times(std::vector<double> x) const {
  factors_.solve(x);
  return x;
}

std::vector<double> SkylineResolvent::transpose_times(std::vector<double> x) const {
  factors_.solve(x, true);
  return x;
}

}  // namespace skewdiff
