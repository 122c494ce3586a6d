#pragma once

#include <array>
#include <cstddef>

#include "solvers/elements/coefficients.hpp"
#include "solvers/elements/two_port.hpp"

namespace skewdiff {

/// A smooth piece that is long beside √(D/|s|) or beside D/|v|. The ratio Y = J/c of any solution
/// obeys Riccati's equation
///
///     Y′ = Y²/G − b Y − (s + k) m,     with b = (ln w)′, the conductance G and the capacity m,
///
/// which there has two solutions that vary no faster than the medium: Y ≈ G (b/2 ± r), where
/// r = √(b²/4 + (s + k) m/G). Correcting them by their own residual sums the Liouville–Green (WKB)
/// series to all orders, so the cost does not grow with s or with the drift.
class AsymptoticPiece {
 public:
  /// The least |2r|. Each correction takes a derivative, which amplifies the rounding of 16 values
  /// up to 450 times, and divides by 2r. From here on all corrections together amplify it less than
  /// 5 times.
  static constexpr double least_phase = 128;

  AsymptoticPiece(const SmoothRegion& region, double from, double to);

  /// False if the series does not reach rounding here, as near a turning point r = 0.
  template <class Number>
  bool respond(const Excitation<Number>& at, Response<Number>& out) const;

 private:
  static constexpr std::size_t size = 16;

  Coefficients<size> piece_;
  std::array<double, size> log_slope_;  ///< b
  bool is_loaded_;
  double noise_;  ///< of the coefficients, relative
};

}  // namespace skewdiff
