#pragma once

namespace skewdiff {

/// A piece of a medium between two nodes, at one value of the Laplace variable s. With densities
/// ρ_a and ρ_b at its left and right ends, the fluxes that enter it there are
///
///     left_self · ρ_a − to_left · ρ_b   and   right_self · ρ_b − to_right · ρ_a.
///
/// The determinant vanishes with s, so it is given apart rather than found by subtraction.
template <class Number>
struct Link {
  Number left_self;
  Number right_self;
  Number to_left;
  Number to_right;
  Number determinant;

  /// The same piece seen in a mirror.
  Link mirrored() const { return {right_self, left_self, to_right, to_left, determinant}; }

  /// The admittance (flux taken per unit density) at the right end, given the admittance of all
  /// that lies beyond the left end and 1/(left_self + beyond).
  Number admittance(const Number& beyond, const Number& inverse_pivot) const {
    return determinant * inverse_pivot + right_self * (beyond * inverse_pivot);
  }
};

}  // namespace skewdiff
