#pragma once

#include <array>
#include <cstddef>

#include "model/quantity.hpp"
#include "solvers/numerics/scaled.hpp"

// The idea of the solvers. In the Laplace domain the equation is an ordinary linear one, so any
// piece of a medium, however it is made, ties the fluxes at its two ends linearly to the
// concentrations there: it is a two-port, as in circuit theory. A medium is a line of them, and one
// sweep along the line (sweep.hpp) solves it.

namespace skewdiff {

/// With concentrations a and b at its left and right ends, the fluxes that enter the piece are
///
///     left_self · a − to_left · b   at the left,   right_self · b − to_right · a   at the right.
///
/// The determinant vanishes with s, so it is given apart rather than found by subtraction.
template <class Number>
struct TwoPort {
  Number left_self;
  Number right_self;
  Number determinant;
  Scaled<Number> to_left;
  Scaled<Number> to_right;
};

/// The admittance (flux taken per concentration) at one end of a two-port, given the admittance of
/// all that lies beyond the other end, and 1/(that other end's self-admittance + beyond). It is the
/// Schur complement, in a form that subtracts nothing for s > 0.
template <class Number>
Number admittance(const Number& determinant, const Number& own_self, const Number& beyond,
                  const Number& inverse_pivot) {
  return determinant * inverse_pivot + own_self * (beyond * inverse_pivot);
}

/// The integrals ∫ φ c A dx that a question may need.
enum Integral : std::size_t {
  mass_integral,   ///< φ = 1
  decay_integral,  ///< φ = k
  first_moment,    ///< φ = x − centre
  second_moment    ///< φ = (x − centre)²
};

/// How many of them a quantity needs.
inline std::size_t integrals_for(const Quantity& quantity) {
  const bool is_local = quantity.is_at_wall() || quantity.kind == Quantity::Kind::density ||
                        quantity.kind == Quantity::Kind::reservoir;
  return is_local ? 0 : (quantity.is_moment() ? 4 : 2);
}

/// An integral over a piece is left · a + right · b + load.
template <class Number>
struct IntegralWeights {
  Scaled<Number> left;
  Scaled<Number> right;
  Scaled<Number> load;
};

/// All that the sweep needs to know of a piece at one s.
template <class Number>
struct Response {
  TwoPort<Number> port;
  /// What the piece's own matter sends out of each end while both are held at 0.
  std::array<Scaled<Number>, 2> load;
  std::array<IntegralWeights<Number>, 4> integrals;
  std::size_t layer;
};

/// The Laplace variable, and the factors on the two kinds of supply. For a transform they are 1 and
/// 1/s. For s times a transform, whose limit at 0 is the steady state, they are s and 1.
template <class Number>
struct Excitation {
  Number s;
  Number initial;             ///< on matter that is there at t = 0
  Number steady;              ///< on sources, inflows and the concentrations at walls
  std::size_t integrals = 0;  ///< how many are wanted: 0, 2 or 4
};

}  // namespace skewdiff
