#pragma once

#include <skewdiff/model/problem.hpp>

namespace skewdiff {

/// The closed forms of de Haan, Chubynsky and Slater for a release on the interface between two
/// equal layers, [−d/2, 0] and [0, d/2]. Below, r = η_R/η_L = D_L/D_R.
class TwoFluids {
 public:
  enum class Side { left, right };

  /// Throws InputError unless 0 ≤ α ≤ 1 and the rest is positive.
  TwoFluids(double alpha, double left_diffusivity, double right_diffusivity, double width);

  /// In the paper's units, where D = 1/(2η).
  static TwoFluids from_viscosities(double alpha, double left, double right, double width = 50);

  /// The same system for the solvers and the walkers.
  Problem problem(Wall walls = Wall::absorbing()) const;

  double ratio() const { return left_ / right_; }

  /// Two half Gaussians, exact until the walls are felt. At x = 0, the right-hand limit.
  double short_time_density(double x, double t) const;
  /// Between reflecting walls.
  double stationary_density(Side side) const;

  /// N_R/N_L: r^(½−α) at first, and r^(1−α) in the end between reflecting walls.
  double short_time_mass_ratio() const;
  double stationary_mass_ratio() const;

  /// π, the probability of ending on an absorbing wall.
  double exit_probability(Side wall) const;
  /// τ, the mean time of those that end there.
  double mean_exit_time(Side wall) const;
  /// f = E[T_side]/E[T].
  double time_fraction(Side side) const;
  /// φ = E[T_side/T], by quadrature of the exact transform.
  double mean_path_fraction(Side side) const;
  /// The paper's approximation of φ, 1/(1 + r^(½−α)) on the left.
  double fitted_path_fraction(Side side) const;

  /// Appendix B: the mean number of hops on a side, of the walks that end on a wall.
  double mean_hops(Side wall, Side side, double spacing = 1) const;

  /// t₁ and t₂: d²/8D for the faster and for the slower fluid.
  double first_time_scale() const;
  double second_time_scale() const;

  // Appendix A: limits for r ≫ 1 and t₁ ≪ t ≪ t₂. With k = (2/d) r^α √D_R:

  /// t_c = η_R d² r^(−2α) = 2/k², where the flux turns from one power law to the other.
  double crossover_time() const;
  /// The flux into the left wall: k/√(πt) − k² e^(k²t) erfc(k√t).
  double intermediate_flux(double t) const;
  /// Its limit for t ≪ t_c: k/√(πt).
  double reflecting_like_flux(double t) const;
  /// Its limit for t ≫ t_c: 1/(2k √(πt³)).
  double absorbing_like_flux(double t) const;

  /// t_cr = t₁^(2−2α) t₂^(2α−1), when a closed box's right side comes to hold as much as its left.
  double filling_time() const;
  /// The density at x ≥ 0 in a closed box for α > ½ and t ≪ t_cr: (2/d) r^(1−α) erfc(x/√(4 D_R t)).
  /// The paper prints the prefactor as √r/d.
  double erfc_profile(double x, double t) const;

 private:
  double diffusivity(Side side) const { return side == Side::left ? left_ : right_; }
  /// D^exponent on a side, as a share of the sum over both.
  double share(Side side, double exponent) const;
  double leak_rate_root() const;

  double alpha_;
  double left_;
  double right_;
  double width_;
};

}  // namespace skewdiff
