#include "solvers/dynamics/step_density.hpp"

#include <numbers>

namespace skewdiff {
namespace {

/// The probability that a standard normal number exceeds z.
double normal_tail(double z) { return std::erfc(z / std::numbers::sqrt2) / 2; }

/// √(2πz) e^(−z) I₀(z), which tends to 1, by its power series or its asymptotic one.
double levelled_bessel_i0(double z) {
  const bool is_small = z < 20;
  double sum = 1;
  for (double k = 1, term = 1; term > 1e-17 * sum; ++k) {
    term *= is_small ? z * z / (4 * k * k) : (2 * k - 1) * (2 * k - 1) / (8 * k * z);
    sum += term;
  }
  return is_small ? sum * std::sqrt(2 * std::numbers::pi * z) * std::exp(-z) : sum;
}

}  // namespace

StepDensity::StepDensity(Geometry geometry, double x, const EulerMove& move, const NodalRule& rule)
    : geometry_(geometry),
      x_(x),
      centre_(geometry != Geometry::slab && x + move.mean < 0 ? -2 * x - move.mean : move.mean),
      spread_(move.spread),
      lowest_(centre_ - step_reach * spread_),
      rule_(rule) {
  if (geometry != Geometry::slab) lowest_ = std::max(lowest_, -x);
}

double StepDensity::below(double d) const {
  return geometry_ == Geometry::slab ? normal_tail((centre_ - d) / spread_) : between(-HUGE_VAL, d);
}

double StepDensity::above(double d) const {
  return geometry_ == Geometry::slab ? normal_tail((d - centre_) / spread_) : between(d, HUGE_VAL);
}

double StepDensity::between(double from, double to) const {
  double sum = 0;
  integrate(from, to, [&](double /*d*/, double probability) { sum += probability; });
  return sum;
}

double StepDensity::at(double d) const {
  const double z = (d - centre_) / spread_;
  const double normal =
      std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / (std::numbers::sqrt2 * spread_);
  if (geometry_ == Geometry::slab) return normal;
  // The distance r from the centre of a normal vector whose mean lies at the distance m: Rice's law
  // in the plane, and the difference of two normal laws in space.
  const double r = x_ + d;
  const double m = std::max(x_ + centre_, 1e-100 * spread_);
  const double overlap = r * m / (spread_ * spread_);
  if (geometry_ == Geometry::cylinder)
    return normal * std::sqrt(r / m) * levelled_bessel_i0(overlap);
  return normal * r / m * -std::expm1(-2 * overlap);
}

}  // namespace skewdiff
