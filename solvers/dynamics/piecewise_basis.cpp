#include "solvers/dynamics/piecewise_basis.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/numerics/legendre.hpp"

namespace skewdiff {

double PiecewiseBasis::norm(std::size_t element, std::size_t k) const {
  return std::sqrt(static_cast<double>(2 * k + 1) / width(element));
}

std::size_t PiecewiseBasis::element_at(const Point& point) const {
  const auto inner = std::span(edges_).subspan(1, elements() - 1);
  const auto after = point.from_left ? std::ranges::lower_bound(inner, point.x)
                                     : std::ranges::upper_bound(inner, point.x);
  return static_cast<std::size_t>(after - inner.begin());
}

double PiecewiseBasis::value(std::span<const double> coefficients, const Point& point) const {
  const std::size_t element = element_at(point);
  std::vector<double> legendre(terms_);
  legendre_values(2 * (point.x - edges_[element]) / width(element) - 1, legendre);
  double sum = 0;
  for (std::size_t k = 0; k < terms_; ++k)
    sum += coefficients[element * terms_ + k] * norm(element, k) * legendre[k];
  return sum;
}

double PiecewiseBasis::moment(std::span<const double> coefficients, std::size_t element, int power,
                              double origin) const {
  // With x − origin = c + rξ and ξ² = (1 + 2 P₂)/3, only the integrals of P₀, P₁ and P₂ enter.
  const auto integral = [&](std::size_t k) {
    return coefficients[element * terms_ + k] / norm(element, k);
  };
  const double r = width(element) / 2;
  const double c = edges_[element] - origin + r;
  if (power == 0) return integral(0);
  if (power == 1) return c * integral(0) + r * integral(1);
  return (c * c + r * r / 3) * integral(0) + 2 * c * r * integral(1) + 2 * r * r / 3 * integral(2);
}

}  // namespace skewdiff
