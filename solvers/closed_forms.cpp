#include <algorithm>
#include <boost/math/quadrature/trapezoidal.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <cmath>
#include <numbers>
#include <skewdiff/solvers/closed_forms.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

using Side = TwoFluids::Side;
using std::numbers::pi;

Side opposite(Side side) { return side == Side::left ? Side::right : Side::left; }

double positive_time(double t) {
  if (!(t > 0)) refuse("t = {} is not allowed; it must be above 0", t);
  return t;
}

/// x coth x and x/sinh x, with their derivatives in z = x².
struct Hyperbolic {
  explicit Hyperbolic(long double z) {
    const long double x = std::sqrt(z);
    coth = x / std::tanh(x);
    cosech = x < 5000 ? x / std::sinh(x) : 0;
    const bool is_small = z < 1e-6L;
    coth_slope = is_small ? 1.0L / 3 - 2 * z / 45 : (coth - cosech * cosech) / (2 * z);
    cosech_slope = is_small ? -1.0L / 6 + 7 * z / 180 : cosech * (1 - coth) / (2 * z);
  }

  long double coth;
  long double cosech;
  long double coth_slope;
  long double cosech_slope;
};

}  // namespace

TwoFluids::TwoFluids(double alpha, double left_diffusivity, double right_diffusivity, double width)
    : alpha_(alpha), left_(left_diffusivity), right_(right_diffusivity), width_(width) {
  validate(problem());
}

TwoFluids TwoFluids::from_viscosities(double alpha, double left, double right, double width) {
  return {alpha, 0.5 / left, 0.5 / right, width};
}

Problem TwoFluids::problem(Wall walls) const {
  Problem fluids{
      .alpha = alpha_, .start = 0, .layers = {{-width_ / 2, 0, left_}, {0, width_ / 2, right_}}};
  fluids.left_wall = walls;
  fluids.right_wall = std::move(walls);
  return fluids;
}

double TwoFluids::share(Side side, double exponent) const {
  return 1 / (1 + std::pow(diffusivity(opposite(side)) / diffusivity(side), exponent));
}

double TwoFluids::short_time_density(double x, double t) const {
  const Side side = x < 0 ? Side::left : Side::right;
  const double spread = diffusivity(side) * positive_time(t);
  return share(side, alpha_ - 0.5) * std::exp(-x * x / (4 * spread)) / std::sqrt(pi * spread);
}

double TwoFluids::stationary_density(Side side) const {
  return 2 / width_ * share(side, alpha_ - 1);
}

double TwoFluids::short_time_mass_ratio() const { return std::pow(ratio(), 0.5 - alpha_); }

double TwoFluids::stationary_mass_ratio() const { return std::pow(ratio(), 1 - alpha_); }

double TwoFluids::exit_probability(Side wall) const { return share(wall, alpha_); }

double TwoFluids::mean_exit_time(Side wall) const {
  // A hop of length 1 takes 1/2D.
  return mean_hops(wall, Side::left) / (2 * left_) + mean_hops(wall, Side::right) / (2 * right_);
}

double TwoFluids::time_fraction(Side side) const { return share(side, alpha_ - 1); }

double TwoFluids::mean_path_fraction(Side side) const {
  // With its own s in each fluid, the exit transform is Σ π x/sinh x over Σ π x coth x.
  const double own_time = width_ * width_ / (4 * diffusivity(side));
  const double other_time = width_ * width_ / (4 * diffusivity(opposite(side)));
  const double own_share = exit_probability(side);
  const double other_share = exit_probability(opposite(side));
  const auto integrand = [&](double log_s) {
    const double s = std::exp(log_s);
    const Hyperbolic own(s * own_time);
    const Hyperbolic other(s * other_time);
    const long double admittance = own_share * own.coth + other_share * other.coth;
    const long double exit = (own_share * own.cosech + other_share * other.cosech) / admittance;
    return static_cast<double>(s * own_time * own_share *
                               (exit * own.coth_slope - own.cosech_slope) / admittance);
  };
  const auto [shorter, longer] = std::minmax(own_time, other_time);
  return boost::math::quadrature::trapezoidal(integrand, std::log(1e-16 / longer),
                                              std::log(3e3 / shorter), 1e-13, 14);
}

double TwoFluids::fitted_path_fraction(Side side) const { return share(side, alpha_ - 0.5); }

double TwoFluids::mean_hops(Side wall, Side side, double spacing) const {
  const double cells = width_ / spacing;
  return cells * cells / 12 * (2 * exit_probability(side) + (side == wall ? 1 : 0));
}

double TwoFluids::first_time_scale() const {
  return width_ * width_ / (8 * std::max(left_, right_));
}

double TwoFluids::second_time_scale() const {
  return width_ * width_ / (8 * std::min(left_, right_));
}

double TwoFluids::leak_rate_root() const {
  if (ratio() < 1) {
    refuse("the limits of Appendix A need the slow fluid on the right, but D_L/D_R = {}", ratio());
  }
  return 2 / width_ * std::pow(ratio(), alpha_) * std::sqrt(right_);
}

double TwoFluids::crossover_time() const { return 2 / std::pow(leak_rate_root(), 2); }

double TwoFluids::intermediate_flux(double t) const {
  const long double y = leak_rate_root() * std::sqrt(positive_time(t));
  if (y < 7) {
    const long double scaled_erfc = std::exp(y * y) * boost::math::erfc(y);
    return reflecting_like_flux(t) *
           static_cast<double>(1 - std::sqrt(std::numbers::pi_v<long double>) * y * scaled_erfc);
  }
  // The two terms cancel here, and the asymptotic series 1 − 3/(2y²) + 15/(2y²)² − … is exact.
  long double sum = 1;
  for (int n = 40; n > 0; --n) sum = 1 - sum * (2 * n + 1) / (2 * y * y);
  return absorbing_like_flux(t) * static_cast<double>(sum);
}

double TwoFluids::reflecting_like_flux(double t) const {
  return leak_rate_root() / std::sqrt(pi * positive_time(t));
}

double TwoFluids::absorbing_like_flux(double t) const {
  return 1 / (2 * leak_rate_root() * t * std::sqrt(pi * positive_time(t)));
}

double TwoFluids::filling_time() const {
  return std::pow(first_time_scale(), 2 - 2 * alpha_) *
         std::pow(second_time_scale(), 2 * alpha_ - 1);
}

double TwoFluids::erfc_profile(double x, double t) const {
  return 2 / width_ * stationary_mass_ratio() *
         boost::math::erfc(x / std::sqrt(4 * right_ * positive_time(t)));
}

}  // namespace skewdiff
