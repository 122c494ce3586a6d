#include "stochastic/continuum/brownian_interval.hpp"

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
