#pragma once

#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

class WideTransform;

/// The Laplace transforms F(s) of several functions of time. Their singularities lie at 0 or to its
/// left, and on the real axis unless the traits say otherwise.
class Transform {
 public:
  struct Traits {
    double rounding = 0;  ///< of a value, in units of the roundoff
    double cost = 0;      ///< of one node, in nanoseconds or so
    /// Nodes must keep |Im s| below this.
    double highest_frequency = std::numeric_limits<double>::infinity();
    bool is_advective = false;  ///< a drift makes F huge beside the negative axis
    bool has_complex_poles = false;
    bool takes_delay = false;  ///< F may leave the range of a double, and evaluate() heeds `delay`
  };

  virtual ~Transform() = default;

  virtual Traits traits() const = 0;

  /// Sets values[i · nodes.size() + k] to F(s) e^(s · delay) for the transform number outputs[i] at
  /// s = nodes[k]. The delay is 0 unless the traits allow one.
  virtual void evaluate(std::span<const Complex<double>> nodes,
                        std::span<const std::size_t> outputs, std::span<Complex<double>> values,
                        double delay) = 0;

  /// The same for ln |F|.
  virtual void log_magnitudes(std::span<const Complex<double>> nodes,
                              std::span<const std::size_t> outputs, std::span<double> logs) {
    std::vector<Complex<double>> values(logs.size());
    evaluate(nodes, outputs, values, 0);
    for (std::size_t i = 0; i < logs.size(); ++i)
      logs[i] = std::log(magnitude(values[i]) + std::numeric_limits<double>::min());
  }

  /// True if the function is never negative, so that F on the real axis bounds it.
  virtual bool is_positive(std::size_t /*output*/) const { return true; }

  /// For a function that is a difference: the transform at a real s of what is taken away.
  virtual double cancelled(std::size_t /*output*/, double /*s*/) { return 0; }

  /// False if the function tends to a constant other than 0, or grows.
  virtual bool dies_out(std::size_t output) const = 0;

  /// The rate at which the others die out, to within `precision` from below.
  virtual double decay_rate(double precision) const = 0;

  /// A curvature c from `lowest` to `highest` such that the parabola s = apex + iy − cy² encloses
  /// every pole with Re s > −depth; or 0.
  virtual double curvature_around_poles(double /*apex*/, double /*depth*/, double /*lowest*/,
                                        double highest) const {
    return highest;
  }

  /// The same transforms in more digits, if there is such a form.
  virtual WideTransform* wide() { return nullptr; }
};

}  // namespace skewdiff
