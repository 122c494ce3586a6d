#pragma once

#include <array>

#include "solvers/elements/two_port.hpp"

namespace skewdiff {

/// A piece without inner structure: a membrane, a wall's film, a bond of a lattice, a cell of a
/// mesh. Whatever it stores sits on its two ends.
struct Bond {
  struct End {
    double capacity = 0;  ///< amount per concentration
    double counted = 0;   ///< the part of it that counts as the layer's mass
    double decay = 0;     ///< the capacity times the rate of decay
    double initial = 0;   ///< amount
    double source = 0;    ///< amount per time
    double offset = 0;    ///< x − centre
  };

  // The flux to the right is to_right · a − to_left · b.
  double to_right = 0;
  double to_left = 0;
  std::array<End, 2> ends{};
};

template <class Number>
void respond(const Bond& bond, const Excitation<Number>& at, Response<Number>& out) {
  using Real = Scalar<Number>;
  std::array<Number, 2> sink{};
  for (std::size_t side = 0; side < 2; ++side) {
    const Bond::End& end = bond.ends[side];
    sink[side] = at.s * Real(end.capacity) + Real(end.decay);
    out.load[side] = {at.initial * Real(end.initial) + at.steady * Real(end.source)};
    const std::array weights{end.counted, end.decay, end.capacity * end.offset,
                             end.capacity * end.offset * end.offset};
    for (std::size_t i = 0; i < at.integrals; ++i) {
      (side == 0 ? out.integrals[i].left : out.integrals[i].right) =
          Scaled<Number>{Number{Real(weights[i])}};
      out.integrals[i].load = {};
    }
  }
  const Number right_self = sink[1] + Real(bond.to_left);
  out.port = {.left_self = sink[0] + Real(bond.to_right),
              .right_self = right_self,
              .determinant = sink[0] * right_self + sink[1] * Real(bond.to_right),
              .to_left = {Number{Real(bond.to_left)}},
              .to_right = {Number{Real(bond.to_right)}}};
}

}  // namespace skewdiff
