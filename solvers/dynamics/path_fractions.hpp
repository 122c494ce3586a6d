#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

namespace skewdiff {

/// E[T_i/T] = ∫₀^∞ E[T_i e^(−sT)] ds for each layer i, where `weighted_times(s)` gives those
/// expectations. With s = e^(u − e^(−u))/longest the integrand dies doubly exponentially at small
/// s, and the trapezoid rule in u has an error near e^(−π²/spacing).
template <class WeightedTimes>
std::vector<double> path_fractions(WeightedTimes weighted_times, double longest, double spacing) {
  const double negligible = 1e-2 * std::exp(-10 / spacing);
  std::vector<double> sums;
  double total = 0;
  for (double u = -3.2; u < 200; u += spacing) {
    const double s = std::exp(u - std::exp(-u)) / longest;
    const std::vector<double> times = weighted_times(s);
    sums.resize(times.size());
    double added = 0;
    for (std::size_t i = 0; i < times.size(); ++i) {
      const double term = spacing * s * (1 + std::exp(-u)) * times[i];
      sums[i] += term;
      added += term;
    }
    // The fractions add up to 1, which tells the end from a lull between two time scales.
    total += added;
    if (total > 0.999 && added < negligible) break;
  }
  return sums;
}

}  // namespace skewdiff
