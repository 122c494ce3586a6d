#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "solvers/dynamics/euler_rule.hpp"
#include "solvers/dynamics/markov_powers.hpp"
#include "solvers/dynamics/piecewise_basis.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// The first step of the walkers that start in one layer. It is taken from the start itself, which
/// no polynomial could hold.
struct FirstStep {
  std::size_t layer = 0;
  double probability = 0;
  std::map<std::size_t, double> landed{};  ///< the coefficients of the density that are not 0
  Fates ended{};
};

/// The Euler–Maruyama walk p ↦ ∫ N(y; x + μδt, 2Dδt) p(x) dx, projected on piecewise polynomials by
/// Galerkin's method. The elements may be far wider than a step.
struct EulerWalk {
  EulerWalk(EulerRule& rule, PiecewiseBasis polynomials, const Request& request);

  /// The law after one step.
  WalkLaw first_law() const;

  PiecewiseBasis basis;
  std::vector<std::size_t> layer_of_element;
  MarkovStep step;
  std::vector<FirstStep> first_steps;
};

/// The method's name in a result.
std::string euler_method(double time_step);

/// A walk is solved with both numbers of terms on each element. Their difference bounds the error,
/// and the mesh is refined, at most so often, until that meets the tolerance.
inline constexpr std::size_t coarse_euler_terms = 11;
inline constexpr std::size_t fine_euler_terms = 14;
inline constexpr int most_euler_refinements = 4;

}  // namespace skewdiff
