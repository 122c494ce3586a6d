#include "stochastic/continuum/brownian_interval.hpp"

#include <array>
#include <cmath>
#include <numbers>

// Each density has a series of images for short times and one of modes for long times. The first
// term is the proposal, and the rest decides whether to accept it (after Devroye).

namespace skewdiff {
namespace {

using std::numbers::pi;

constexpr double slowest_rate = pi * pi / 8;
constexpr double short_time = 0.64;

/// The first terms' integrals are 2 erfc(1/√(2t)) below t = 0.64 and (4/π) e^(−π²t/8) above it.
double late_share() {
  static const double late = 4 / pi * std::exp(-slowest_rate * short_time);
  static const double share = late / (late + 2 * std::erfc(1 / std::sqrt(2 * short_time)));
  return share;
}

/// 1/Z² for a normal Z, given that it is under short_time.
double draw_early_time(Random& random) {
  for (;;) {
    const double excess = random.exponential();
    if (excess * excess * short_time <= 2 * random.exponential())
      return short_time / std::pow(1 + short_time * excess, 2);
  }
}

}  // namespace

double draw_interval_exit_time(Random& random) {
  for (;;) {
    const bool is_late = random.uniform() < late_share();
    const double time =
        is_late ? short_time + random.exponential() / slowest_rate : draw_early_time(random);
    // Over its first term the density is 1 − 3q + 5q³ − 7q⁶ + …, with q < 0.002.
    const double u = random.uniform();
    if (u < 0.994) return time;
    const double q = std::exp(is_late ? -pi * pi * time : -4 / time);
    if (u < 1 - 3 * q + 5 * std::pow(q, 3) - 7 * std::pow(q, 6)) return time;
  }
}

// The exit time is Σ_k E_k/λ_k, with exponential E_k and λ_k = (2k − 1)² π²/8, so a sum of n of
// them is Σ_k Γ_k(n)/λ_k. The first four terms are drawn, and the rest is one shifted gamma number
// with the same first three cumulants. The fourth cumulant is then off by under 1e-7/n of the
// squared variance.
double draw_interval_exit_times(double count, Random& random) {
  double sum = 0;
  if (count < 32) {
    for (int i = 0; i < count; ++i) sum += draw_interval_exit_time(random);
    return sum;
  }
  // Σ λ_k^(−p) for p = 1, 2, 3, from the series of ln cosh √(2s), less the terms that are drawn.
  std::array<double, 3> rest{1, 2.0 / 3, 8.0 / 15};
  for (const double odd : {1, 3, 5, 7}) {
    const double mean = 1 / (odd * odd * slowest_rate);
    sum += mean * random.gamma(count);
    rest = {rest[0] - mean, rest[1] - mean * mean, rest[2] - mean * mean * mean};
  }
  const double scale = rest[2] / rest[1];
  const double shape = rest[1] / (scale * scale);
  return sum + scale * random.gamma(count * shape) + count * (rest[0] - scale * shape);
}

// Chernoff's bound with E e^T = 1/cos √2 < e^1.86 gives P(sum > t) < e^(1.86 n − t).
double exits_surely_within(double time) {
  return std::floor((time - 60 * std::numbers::ln2) / 1.86);
}

double draw_surviving_distance(double time, Random& random) {
  while (time < short_time) {
    const double x = std::abs(random.normal()) * std::sqrt(time);
    if (x >= 1) continue;
    double untouched = 1;
    for (int n = 1; n <= 4; ++n) {
      untouched += (n % 2 == 0 ? 1 : -1) *
                   (std::exp(-2 * n * (n - x) / time) + std::exp(-2 * n * (n + x) / time));
    }
    if (random.uniform() < untouched) return x;
  }
  const double q = std::exp(-pi * pi * time);
  for (;;) {
    const double angle = std::asin(random.uniform());
    const double modes = std::cos(angle) + q * std::cos(3 * angle) +
                         std::pow(q, 3) * std::cos(5 * angle) +
                         std::pow(q, 6) * std::cos(7 * angle);
    if (random.uniform() * (1 + 4 * q) * std::cos(angle) < modes) return angle * 2 / pi;
  }
}

}  // namespace skewdiff
