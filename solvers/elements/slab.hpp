#pragma once

#include <array>
#include <cmath>
#include <type_traits>
#include <utility>

#include "solvers/elements/two_port.hpp"

namespace skewdiff {

/// A flat stretch of constant D, v and k that holds no matter of its own. In z = x/L its equation
/// is
///
///     c″ − 2p c′ = y c,   with   p = vL/2D   and   y = (s + k) L²/D.
///
/// With x = √(p² + y), one solution falls to the right by e^(−δ) across the slab and the other to
/// the left by e^(−σ), where δ = x − p and σ = x + p.
struct Slab {
  double length = 0;
  double speed = 0;          ///< D/L
  double crossing_time = 0;  ///< L²/D
  double half_peclet = 0;    ///< p
  double decay = 0;          ///< k
};

namespace slab_forms {

template <class Number>
void set_masses(const Slab& slab, const Scaled<Number>& left, const Scaled<Number>& right,
                Response<Number>& out) {
  using Real = Scalar<Number>;
  const Real length = slab.length;
  const Real decay = slab.length * slab.decay;
  out.integrals[mass_integral] = {left * length, right * length, {}};
  out.integrals[decay_integral] = {left * decay, right * decay, {}};
}

/// The solution with c(0) = 0 and c′(0) = 1, by its power series in z, for |p| and |y| up to 1.
template <class Number>
struct RisingSolution {
  Number end{};
  Number slope{};
  Number mean{};

  RisingSolution(double p, const Number& y) {
    using Real = Scalar<Number>;
    Number before{};
    Number term{Real(1)};
    // `bound` follows the terms as they are for y = 1 where y is smaller, since derivatives with
    // respect to y need those.
    const double reach = 2 * std::abs(p) + 1;
    double bound = 1;
    for (int n = 1; bound > unit_roundoff<Real> / 16 && !(is_zero(term) && is_zero(before)); ++n) {
      const Real inverse = Real(1) / Real(n + 1);
      end = end + term;
      slope = slope + term * Real(n);
      mean = mean + term * inverse;
      before =
          std::exchange(term, (term * Real(2 * p) + before * y * (Real(1) / Real(n))) * inverse);
      bound *= reach / n;
    }
  }
};

/// True where δ and σ are both small. Each alone has a branch point there, but the two-port has
/// none.
template <class Number>
bool needs_series(const Slab& slab, const Number& y) {
  return std::abs(slab.half_peclet) <= 0.5 && magnitude(y) <= 1;
}

template <class Number>
void by_series(const Slab& slab, const Number& y, Response<Number>& out) {
  using Real = Scalar<Number>;
  const Real speed = slab.speed;
  const RisingSolution from_left(slab.half_peclet, y);
  const RisingSolution from_right =
      slab.half_peclet == 0 ? from_left : RisingSolution(-slab.half_peclet, y);
  const Number right = reciprocal(from_left.end);
  const Number left = reciprocal(from_right.end);
  out.port = {.left_self = (from_right.slope * left + Real(2 * slab.half_peclet)) * speed,
              .right_self = (from_left.slope * right + Real(-2 * slab.half_peclet)) * speed,
              .determinant = y * speed * speed,
              .to_left = {right * speed},
              .to_right = {left * speed}};
  set_masses<Number>(slab, {from_right.mean * left}, {from_left.mean * right}, out);
}

/// (1 − e^(−z))/z, given e^(−z).
template <class Number>
Scaled<Number> mean_of_fall(const Number& z, const Scaled<Number>& fall) {
  using Real = Scalar<Number>;
  const Number one{Real(1)};
  if (magnitude(z) > 0.25) return (Scaled<Number>{one} - fall) * reciprocal(z);
  Number sum = one;
  Number term = one;
  double bound = 1;
  for (int n = 2; bound > unit_roundoff<Real> / 16; bound /= 4 * n++) {
    term = term * z * (Real(-1) / Real(n));
    sum = sum + term;
  }
  return {sum};
}

template <class Number>
Number reduced_frequency(const Slab& slab, const Number& s) {
  return (s + Scalar<Number>(slab.decay)) * Scalar<Number>(slab.crossing_time);
}

/// x, and δ and σ with their exponentials.
template <class Number>
struct Falloff {
  Number x;
  std::array<Number, 2> exponents;
  std::array<Scaled<Number>, 2> falls;
  Number round_trip_lost;  ///< 1 − e^(−2x)
};

/// δ = σ = x, so the one exponential of x gives everything.
template <class Number>
Falloff<Number> falloff_without_drift(const Number& x, const Decay<Number>& fall) {
  return {x, {x, x}, {{{fall.left}, {fall.left}}}, fall.lost * (fall.left + Scalar<Number>(1))};
}

template <class Number>
Falloff<Number> falloff(const Slab& slab, const Number& y) {
  using Real = Scalar<Number>;
  using Amplitude = Scaled<Number>;
  const Real p = std::abs(slab.half_peclet);
  Number x = square_root(y + p * p);
  if (is_zero(x)) x = Number{Real(1e-100)};
  if (slab.half_peclet == 0 && real_part(x) < 100) return falloff_without_drift(x, decay(x));
  // δσ = y gives the smaller of the two without cancellation. The larger exceeds it by 2|p|, whose
  // exponential is the same at every s, so that its rounding leaves the shape of a curve alone.
  const Number larger = x + p;
  const Number smaller = y / larger;
  const Amplitude with_drift = Amplitude::exp(-smaller);
  const Amplitude against_drift = with_drift * Amplitude::exp(Number{-(p + p)});
  const Number lost = real_part(x) > 100 ? Number{Real(1)} : decay(x + x).lost;
  if (slab.half_peclet > 0) return {x, {smaller, larger}, {with_drift, against_drift}, lost};
  return {x, {larger, smaller}, {against_drift, with_drift}, lost};
}

template <class Number>
TwoPort<Number> two_port(const Slab& slab, const Number& y, const Falloff<Number>& fall) {
  const Scalar<Number> speed = slab.speed;
  const Number gain = fall.x / fall.round_trip_lost * (speed + speed);
  const Scaled<Number> to_right = fall.falls[0] * gain;
  const Number reflected = (to_right * fall.falls[1]).plain();
  return {.left_self = fall.exponents[1] * speed + reflected,
          .right_self = fall.exponents[0] * speed + reflected,
          .determinant = y * (speed * speed),
          .to_left = fall.falls[1] * gain,
          .to_right = to_right};
}

/// The mean of the solution that is 1 at one end and 0 at the other. The first form, which is the
/// balance of matter, cancels for small y, and the second for small x.
template <class Number>
Scaled<Number> mean_from(std::size_t side, const Number& y, const Falloff<Number>& fall) {
  using Amplitude = Scaled<Number>;
  const auto& [x, exponents, falls, lost] = fall;
  const std::size_t other = 1 - side;
  if (magnitude(x) < 0.25) {
    const Amplitude one{Number{Scalar<Number>(1)}};
    return (Amplitude{exponents[other]} - falls[side] * (one - falls[other]) * ((x + x) / lost)) *
           reciprocal(y);
  }
  return (mean_of_fall(exponents[side], falls[side]) -
          falls[side] * mean_of_fall(exponents[other], falls[other])) *
         reciprocal(lost);
}

/// Both means, by whichever form suits y.
[[gnu::noinline]] inline std::array<Complex<double>, 2> plain_means(
    const Slab& slab, const Complex<double>& y, const Falloff<Complex<double>>& fall) {
  if (!needs_series(slab, y)) return {mean_from(0, y, fall).plain(), mean_from(1, y, fall).plain()};
  const RisingSolution from_right(-slab.half_peclet, y);
  const RisingSolution from_left(slab.half_peclet, y);
  return {from_right.mean / from_right.end, from_left.mean / from_left.end};
}

}  // namespace slab_forms

template <class Number>
void respond(const Slab& slab, const Excitation<Number>& at, Response<Number>& out) {
  using namespace slab_forms;
  const Number y = reduced_frequency(slab, at.s);
  out.load = {};
  // Without a drift only the means and the derivatives cancel for a small y.
  const bool is_safe = std::is_same_v<Number, Complex<Scalar<Number>>> && slab.half_peclet == 0 &&
                       at.integrals == 0 && magnitude(y) > 1e-100;
  if (needs_series(slab, y) && !is_safe) {
    by_series(slab, y, out);
    return;
  }
  const Falloff<Number> fall = falloff(slab, y);
  out.port = two_port(slab, y, fall);
  if (at.integrals > 0) set_masses(slab, mean_from(0, y, fall), mean_from(1, y, fall), out);
}

}  // namespace skewdiff
