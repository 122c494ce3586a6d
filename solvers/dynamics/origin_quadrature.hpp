#pragma once

#include <cstddef>
#include <functional>

#include "solvers/dynamics/euler_transition.hpp"

namespace skewdiff {

/// Integrates over the places from which a step begins. What a step does varies as slowly as the
/// medium while it stays in its element, and on the scale of the step where it can leave.
class OriginQuadrature {
 public:
  using Visit = std::function<void(const StepOrigin&, const EulerMove&, double weight)>;

  OriginQuadrature(EulerRule& rule, const PiecewiseBasis& basis)
      : rule_(rule), basis_(basis), full_(NodalRule::gauss(basis.terms() + 7)) {}

  /// Visits the nodes of a rule for [from, to], which lies in one element.
  void integrate(std::size_t element, double from, double to, const Visit& visit);

 private:
  void integrate_panel(std::size_t piece, const StepOrigin& from, const StepOrigin& to,
                       const Visit& visit);

  EulerRule& rule_;
  const PiecewiseBasis& basis_;
  NodalRule full_;
  NodalRule brief_ = NodalRule::gauss(5);  ///< for the many short pieces of a long table
};

}  // namespace skewdiff
