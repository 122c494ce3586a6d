#pragma once

#include <complex>
#include <cstddef>
#include <vector>

namespace skewdiff {

/// The inverse of a Laplace transform from its values on a vertical line, which is safe whatever
/// waves the solution holds. The trapezoid rule on that line is a Fourier series, and de Hoog,
/// Knight and Stokes sum it as a continued fraction.
class DeHoogInverse {
 public:
  /// One set of nodes serves the times from its latest down to the latest over this.
  static constexpr double widest_ratio = 6;

  /// The nodes for times up to `latest`. Their count is odd.
  static std::vector<std::complex<double>> nodes(double latest, std::size_t pairs);

  /// From the transform at those nodes.
  DeHoogInverse(double latest, std::vector<std::complex<double>> transform);

  double operator()(double time) const;

 private:
  double latest_;
  std::vector<std::complex<double>> series_;
  std::vector<std::complex<double>> fraction_;  ///< empty if the series converges as it is
};

}  // namespace skewdiff
