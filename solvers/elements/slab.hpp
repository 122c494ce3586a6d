#pragma once

#include <cstddef>

#include "solvers/elements/link.hpp"
#include "solvers/numerics/complex.hpp"

namespace skewdiff {

/// A stretch of constant D and v. A membrane or a wall is one of length 0.
struct Slab {
  double length = 0;
  double speed = 0;          ///< D/L, a permeability or a reactivity
  double crossing_time = 0;  ///< L²/D
  double half_peclet = 0;    ///< p = vL/2D
  double entry = 1;          ///< K: the density just inside the left end over that of the node
  std::size_t layer = 0;

  /// A piece of this slab, without the jump at its entry.
  Slab piece(double piece_length) const {
    const double share = piece_length / length;
    return {piece_length, speed / share, crossing_time * share * share, half_peclet * share, 1,
            layer};
  }
};

/// The exact solution of sρ = Dρ″ − vρ′ in a slab. With x = √(p² + sL²/D), the two solutions fall
/// across it by e^(−δ) to the right and by e^(−σ) to the left, where δ = x − p and σ = x + p.
template <class Real>
class SlabSolution {
 public:
  using Number = Complex<Real>;

  SlabSolution(const Slab& slab, const Number& s) : slab_(slab), y_(s * Real(slab.crossing_time)) {
    const Real p = slab.half_peclet;
    if (slab.half_peclet == 0) {
      set_without_drift(falloff(y_));
      return;
    }
    x_ = square_root(y_ + p * p);
    // δσ = y gives the smaller of the two without cancellation.
    const Number larger = x_ + Real(std::abs(slab.half_peclet));
    sigma_ = slab.half_peclet > 0 ? larger : y_ / larger;
    delta_ = slab.half_peclet > 0 ? y_ / larger : larger;
    rightward_ = decay(delta_);
    leftward_ = decay(sigma_);
    round_trip_lost_ = decay(x_ + x_).lost;
  }

  /// For a slab without drift, whose falloff(sL²/D) is known.
  SlabSolution(const Slab& slab, const Number& s, const Falloff<Real>& known)
      : slab_(slab), y_(s * Real(slab.crossing_time)) {
    set_without_drift(known);
  }

  Link<Number> link() const {
    const Real speed = slab_.speed;
    const Real entry = slab_.entry;
    const Number gain =
        (magnitude(x_) == 0 ? Number{Real(1)} : (x_ + x_) / round_trip_lost_) * speed;
    const Number to_right = rightward_.left * gain;
    const Number echo = to_right * leftward_.left;
    return {.left_self = (sigma_ * speed + echo) * entry,
            .right_self = delta_ * speed + echo,
            .to_left = leftward_.left * gain,
            .to_right = to_right * entry,
            .determinant = y_ * speed * (speed * entry)};
  }

  /// ∫ρ dx over the slab, given the densities of its two nodes.
  Number mass(const Number& left, const Number& right) const {
    const Number inside = left * Real(slab_.entry);
    const Real length = slab_.length;
    if (slab_.half_peclet == 0) {
      // tanh(x/2)/x
      return (inside + right) * mean(rightward_, x_) / (rightward_.left + Real(1)) * length;
    }
    return (inside * weight(delta_, rightward_, sigma_, leftward_) +
            right * weight(sigma_, leftward_, delta_, rightward_)) *
           length;
  }

 private:
  void set_without_drift(const Falloff<Real>& known) {
    x_ = delta_ = sigma_ = known.root;
    rightward_ = leftward_ = known.decay;
    round_trip_lost_ = rightward_.lost * (rightward_.left + Real(1));
  }

  /// (1 − e^(−z))/z
  static Number mean(const Decay<Real>& fall, const Number& z) {
    return magnitude(z) == 0 ? Number{Real(1)} : fall.lost / z;
  }

  /// The mean density when it is 1 at one end and 0 at the other. The exponent `away` belongs to
  /// the solution that falls from that end. Each form is used where it does not cancel.
  Number weight(const Number& away, const Decay<Real>& away_fall, const Number& back,
                const Decay<Real>& back_fall) const {
    if (magnitude(x_) > 0.25) {
      return (mean(away_fall, away) - away_fall.left * mean(back_fall, back)) / round_trip_lost_;
    }
    const Number gain = magnitude(x_) == 0 ? Number{Real(1)} : (x_ + x_) / round_trip_lost_;
    if (std::abs(slab_.half_peclet) > 0.5)
      return (back - gain * away_fall.left * back_fall.lost) / y_;
    // The divided difference exp[0, away, −back] = Σ h_n/(n + 2)!, with h_n complete symmetric.
    Number power{Real(0.5)};
    Number term = power;
    Number sum = term;
    for (int n = 3; magnitude(power) + magnitude(term) > unit_roundoff<Real> / 8; ++n) {
      const Real next = Real(1) / Real(n);
      power = power * away * next;
      term = power - term * back * next;
      sum = sum + term;
    }
    return gain * away_fall.left * sum;
  }

  Slab slab_;
  Number y_;  ///< sL²/D
  Number x_;
  Number delta_;
  Number sigma_;
  Decay<Real> rightward_;
  Decay<Real> leftward_;
  Number round_trip_lost_;  ///< 1 − e^(−2x)
};

}  // namespace skewdiff
