#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solvers/dynamics/euler_rule.hpp"
#include "solvers/dynamics/markov_powers.hpp"
#include "solvers/dynamics/piecewise_basis.hpp"
#include "solvers/dynamics/step_density.hpp"

namespace skewdiff {

/// A place in an element, held as an offset from the nearer edge: in x itself, rounding would be a
/// visible share of a very short step.
struct StepOrigin {
  std::size_t element;
  double edge;
  double offset;

  double x() const { return edge + offset; }
};

/// True if the step cannot leave its element.
bool stays_inside(const PiecewiseBasis& basis, const StepOrigin& origin, const EulerMove& move);

/// What one step from a place does to the Legendre polynomials of each element.
struct Transition {
  /// The elements that are reached. The first is the one in which the step begins.
  std::vector<std::size_t> elements;
  /// For each of those and each k, E[P_k(ξ) after the step] less P_k(ξ) before it. A polynomial
  /// counts as 0 outside its element, and for a walker that has ended.
  std::vector<double> changes;
  std::vector<double> before;  ///< P_k(ξ) where the step begins
  Fates fates{};
};

/// Integrates over the normal number of a step, with the walls' rules: a reflecting wall folds the
/// line, a ring wraps it, and an absorbing wall takes whatever lands past it or, with the bridge,
/// touches it on the way.
class TransitionIntegrator {
 public:
  TransitionIntegrator(const Problem& problem, const PiecewiseBasis& basis);

  /// The result holds until the next call.
  const Transition& from(const StepOrigin& origin, const EulerMove& move);

 private:
  /// A copy of the medium on the unfolded line, which a change of shift + sign · (y − edge) reaches
  /// at y.
  struct Image {
    double shift;
    double sign;
  };

  void find_moments(const StepDensity& density, const EulerMove& move, double scale);
  void expand_in_moments(double xi);
  void integrate_over_images(const StepOrigin& origin, const StepDensity& density, double spread);
  void integrate_over_image(const StepOrigin& origin, const StepDensity& density, double spread,
                            const Image& image);
  std::span<double> changes_in(std::size_t element);

  const Problem& problem_;
  const PiecewiseBasis& basis_;
  NodalRule rule_;
  std::vector<double> legendre_;
  std::vector<double> moments_;
  std::vector<double> taylor_;
  Transition transition_;
};

}  // namespace skewdiff
