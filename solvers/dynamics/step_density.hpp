#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <skewdiff/model/problem.hpp>

#include "solvers/dynamics/euler_rule.hpp"

namespace skewdiff {

/// A step reaches this many spreads from its mean; what lies further has the probability 1e-19.
inline constexpr double step_reach = 9;

/// The law of the change d in x over one step, before any wall acts. In a slab it is normal. In a
/// cylinder or a sphere the step is taken in two or three dimensions, and x + d is the new radius.
class StepDensity {
 public:
  StepDensity(Geometry geometry, double x, const EulerMove& move, const NodalRule& rule);

  double lowest() const { return lowest_; }
  double highest() const { return centre_ + step_reach * spread_; }

  /// The probability of a change below d, and of one above it.
  double below(double d) const;
  double above(double d) const;

  /// Calls visit(d, probability) at the nodes of a quadrature rule for the changes in an interval.
  template <class Visit>
  void integrate(double from, double to, Visit visit) const {
    from = std::max(from, lowest());
    to = std::min(to, highest());
    const double panels = std::ceil((to - from) / (3.01 * spread_));
    const double half = (to - from) / (2 * panels);
    for (double panel = 0; panel < panels; ++panel) {
      for (std::size_t i = 0; i < rule_.size(); ++i) {
        const double d = from + (2 * panel + 1 + rule_.node(i)) * half;
        visit(d, rule_.weight(i) * half * at(d));
      }
    }
  }

 private:
  double at(double d) const;
  double between(double from, double to) const;

  Geometry geometry_;
  double x_;
  double centre_;
  double spread_;
  double lowest_;
  const NodalRule& rule_;
};

}  // namespace skewdiff
