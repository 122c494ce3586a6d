#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

class WideTransform;

/// The Laplace transforms F(s) of several functions of time that are never negative. All their
/// singularities lie on the real axis, at 0 or to its left.
class Transform {
 public:
  struct Traits {
    double rounding = 0;  ///< of a value, in units of the roundoff
    double cost = 0;      ///< of one node, in nanoseconds or so
    /// Nodes must keep |Im s| below this.
    double highest_frequency = std::numeric_limits<double>::infinity();
  };

  virtual ~Transform() = default;

  virtual Traits traits() const = 0;

  /// Sets values[i · nodes.size() + k] to the transform number outputs[i] at nodes[k].
  virtual void evaluate(std::span<const Complex<double>> nodes,
                        std::span<const std::size_t> outputs,
                        std::span<Complex<double>> values) = 0;

  /// False if the function tends to a constant above 0.
  virtual bool dies_out(std::size_t output) const = 0;

  /// The rate at which the others die out, to within `precision` from below.
  virtual double decay_rate(double precision) const = 0;

  /// The same transforms in more digits, if there is such a form.
  virtual WideTransform* wide() { return nullptr; }
};

}  // namespace skewdiff
