#include "solvers/moments/stack_ladder.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// A slab's matrix is (D/L) [[C + p, −e^(−p) H], [−e^p H, C − p]], where C = x coth x and
// H = x/sinh x depend on s through z = x² = p² + sL²/D.

namespace skewdiff {
namespace {

/// A function of z with its first two derivatives.
using Jet = std::array<Extended, 3>;

Jet quotient(const Jet& a, const Jet& b) {
  const Extended value = a[0] / b[0];
  const Extended slope = (a[1] - value * b[1]) / b[0];
  return {value, slope, (a[2] - 2 * slope * b[1] - value * b[2]) / b[0]};
}

/// Σ z^n/(2n + odd)!, which is cosh x or (sinh x)/x, for z ≤ 1.
Jet hyperbolic_series(Extended z, int odd) {
  Jet sum{1, 0, 0};
  for (int n = 12; n > 0; --n) {
    const Extended factor = Extended{1} / ((2 * n + odd) * (2 * n + odd - 1));
    sum = {1 + factor * z * sum[0], factor * (sum[0] + z * sum[1]),
           factor * (2 * sum[1] + z * sum[2])};
  }
  return sum;
}

std::pair<Jet, Jet> coth_and_cosech(Extended z) {
  if (z <= 1) {
    const Jet sinh = hyperbolic_series(z, 1);
    return {quotient(hyperbolic_series(z, 0), sinh), quotient({1, 0, 0}, sinh)};
  }
  const Extended x = std::sqrt(z);
  const Extended fall = x < 5000 ? std::exp(-x) : 0;
  const Extended h = 2 * x * fall / (1 - fall * fall);
  const Extended c = x + h * fall;
  const Extended dc = (c - h * h) / (2 * z);
  const Extended dh = h * (1 - c) / (2 * z);
  return {{c, dc, -(dc + 2 * h * dh) / (2 * z)}, {h, dh, -(dh * (1 + c) + h * dc) / (2 * z)}};
}

Rung rung_of(const Slab& slab, double s) {
  const Extended p = slab.half_peclet;
  const Extended y = Extended{s} * slab.crossing_time;
  const auto [c, h] = coth_and_cosech(p * p + y);
  const Extended tilt = p == 0 ? 1 : std::exp(p);
  const Extended speed = slab.speed;
  const Extended entry = slab.entry;
  // (C + p)(C − p) = y + H² gives the smaller factor without cancellation.
  const Extended larger = c[0] + std::abs(p);
  const Extended smaller = (y + h[0] * h[0]) / larger;
  const auto derivative = [&, c = c, h = h](std::size_t order, Extended factor) -> EndMatrix {
    return {factor * c[order] * entry, -factor * h[order] / tilt, -factor * h[order] * tilt * entry,
            factor * c[order]};
  };
  return {.link = {.left_self = speed * (p > 0 ? larger : smaller) * entry,
                   .right_self = speed * (p > 0 ? smaller : larger),
                   .to_left = speed * h[0] / tilt,
                   .to_right = speed * h[0] * tilt * entry,
                   .determinant = y * speed * speed * entry},
          .mass = derivative(1, slab.length),
          .curvature = derivative(2, -Extended{slab.length} * slab.crossing_time),
          .layer = slab.layer};
}

}  // namespace

StackLadder::StackLadder(const Stack& stack)
    : stack_(stack), layers_(std::ranges::max(stack.slabs, {}, &Slab::layer).layer + 1) {}

void StackLadder::tune(double s) {
  rungs_.clear();
  for (const Slab& slab : stack_.slabs) rungs_.push_back(rung_of(slab, s));
}

}  // namespace skewdiff
