#pragma once

#include <array>
#include <cmath>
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
    for (int n = 1; bound > unit_roundoff<Real> / 16; ++n) {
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

/// Where δ and σ are both small. Each alone has a branch point there, but the two-port has none.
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

/// The two-port from x, δ and σ, and from e^(−δ), e^(−σ) and 1 − e^(−2x).
template <class Number>
void from_exponentials(const Slab& slab, const Number& y, const Number& x,
                       const std::array<Number, 2>& exponents,
                       const std::array<Scaled<Number>, 2>& falls, const Number& round_trip_lost,
                       Response<Number>& out) {
  using Real = Scalar<Number>;
  const Real speed = slab.speed;
  const Number gain = (x + x) / round_trip_lost * speed;
  const Number reflected = (falls[0] * falls[1] * gain).plain();
  out.port = {.left_self = exponents[1] * speed + reflected,
              .right_self = exponents[0] * speed + reflected,
              .determinant = y * speed * speed,
              .to_left = falls[1] * gain,
              .to_right = falls[0] * gain};
}

}  // namespace slab_forms

template <class Number>
Number reduced_frequency(const Slab& slab, const Number& s) {
  return (s + Scalar<Number>(slab.decay)) * Scalar<Number>(slab.crossing_time);
}

/// For a slab without drift, given x = √y, which is not 0, and its decay.
template <class Number>
void respond(const Slab& slab, const Excitation<Number>& at, const Number& x,
             const Decay<Number>& fall, Response<Number>& out) {
  const Number one_more = fall.left + Scalar<Number>(1);
  out.load = {};
  slab_forms::from_exponentials<Number>(slab, reduced_frequency(slab, at.s), x, {x, x},
                                        {{{fall.left}, {fall.left}}}, fall.lost * one_more, out);
  if (at.integrals == 0) return;
  const Scaled<Number> mean{fall.lost / (x * one_more)};  // tanh(x/2)/x
  slab_forms::set_masses(slab, mean, mean, out);
}

template <class Number>
void respond(const Slab& slab, const Excitation<Number>& at, Response<Number>& out) {
  using Real = Scalar<Number>;
  using Amplitude = Scaled<Number>;
  const Number y = reduced_frequency(slab, at.s);
  const Real p = std::abs(slab.half_peclet);
  out.load = {};
  if (std::abs(slab.half_peclet) <= 0.5 && magnitude(y) <= 1) {
    slab_forms::by_series(slab, y, out);
    return;
  }
  Number x = square_root(y + p * p);
  if (is_zero(x)) x = Number{Real(1e-100)};
  // δσ = y gives the smaller of the two without cancellation. The larger exceeds it by 2|p|, whose
  // exponential is the same at every s, so that its rounding leaves the shape of a curve alone.
  const Number larger = x + p;
  const Number smaller = y / larger;
  const Amplitude with_drift = Amplitude::exp(-smaller);
  const Amplitude against_drift = with_drift * Amplitude::exp(Number{-(p + p)});
  const bool is_rightward = slab.half_peclet > 0;
  const std::array exponents =
      is_rightward ? std::array{smaller, larger} : std::array{larger, smaller};
  const std::array falls =
      is_rightward ? std::array{with_drift, against_drift} : std::array{against_drift, with_drift};
  const Number lost = real_part(x) > 100 ? Number{Real(1)} : decay(x + x).lost;
  slab_forms::from_exponentials(slab, y, x, exponents, falls, lost, out);
  if (at.integrals == 0) return;

  // The mean of the solution that is 1 at one end and 0 at the other. The first form cancels for
  // small x; the second, which is the balance of matter, for small y.
  const auto mean = [&](std::size_t away) {
    const std::size_t back = 1 - away;
    if (magnitude(x) < 0.25) {
      const Amplitude kept =
          Amplitude{exponents[back]} -
          falls[away] * (Amplitude{Number{Real(1)}} - falls[back]) * ((x + x) / lost);
      return kept * reciprocal(y);
    }
    return (slab_forms::mean_of_fall(exponents[away], falls[away]) -
            falls[away] * slab_forms::mean_of_fall(exponents[back], falls[back])) *
           reciprocal(lost);
  };
  slab_forms::set_masses(slab, mean(0), mean(1), out);
}

}  // namespace skewdiff
