#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "model/quantity.hpp"
#include "solvers/elements/line.hpp"
#include "solvers/numerics/taylor.hpp"

namespace skewdiff {

/// The concentration a/b of a node that has the admittance b and is offered a.
template <class Number>
Scaled<Number> concentration_from(const Scaled<Number>& a, const Scaled<Number>& b) {
  return a / b;
}

/// A closed medium has no admittance at s = 0. If it has a steady state it is offered nothing there
/// either, and the quotient is that of the derivatives. Its last term is then unknown.
inline Scaled<SecondOrder> concentration_from(Scaled<SecondOrder> a, Scaled<SecondOrder> b) {
  if (b.value[0] == 0) {
    for (SecondOrder* series : {&a.value, &b.value})
      *series = SecondOrder((*series)[1], (*series)[2]);
  }
  return a / b;
}

/// The first choice where a is smaller than b, and otherwise the second.
template <class Number>
Scaled<Number> if_smaller(const Number& a, const Number& b, const Scaled<Number>& first,
                          const Scaled<Number>& second) {
  return magnitude(a) < magnitude(b) ? first : second;
}

/// Gaussian elimination along a line at one s. All that lies behind a node acts on it as one
/// admittance and one source (Norton's theorem), and each two-port carries that pair one node on.
/// For s > 0 no step subtracts, so contrasts and barriers cost no digits.
template <class Number>
class Sweep {
 public:
  using Real = Scalar<Number>;
  using Amplitude = Scaled<Number>;

  /// Toward the node, the flux is source − admittance · c.
  struct Norton {
    Number admittance{};
    Amplitude source{};
  };

  explicit Sweep(const Line& line)
      : line_(line), list_(line.elements.size()), nodes_(line.elements.size() + 1) {}

  /// Finds every two-port.
  void excite(const Excitation<Number>& at) {
    at_ = at;
    if (line_.is_ring) at_.integrals = std::max<std::size_t>(at.integrals, 2);
    list_.clear();
    for (std::size_t i = 0; i < line_.elements.size(); ++i) {
      const Element& element = line_.elements[i];
      if (const auto* slab = std::get_if<Slab>(&element.body)) {
        respond(*slab, at_, list_.add());
      } else if (const auto* bond = std::get_if<Bond>(&element.body)) {
        respond(*bond, at_, list_.add());
      } else if constexpr (std::is_floating_point_v<Real>) {
        respond(std::get<SmoothStretch>(element.body), at_, list_);
      }
      nodes_[i + 1] = responses().size();
      for (Response<Number>& piece : responses().subspan(nodes_[i])) piece.layer = element.layer;
      if (element.entry != 1) enter(responses()[nodes_[i]], element.entry);
    }
    supply(line_.release.node, at.initial, line_.release.factor);
    for (const Termination& end : line_.ends) supply(end.inlet, at.steady, end.inflow);
    for (const std::size_t side : both_sides)
      held_[side] = {at.steady * Real(line_.ends[side].concentration)};
    if (line_.is_ring) close_ring();
  }

  /// The net flux out through one end, in its two parts: what arrives, less what is sent in.
  std::array<Amplitude, 2> outflow_parts(std::size_t side) {
    const Norton inside = gather(side, true);
    const Termination& end = line_.ends[side];
    if (end.is_held && !end.supplies_matter()) return {inside.source, {}};
    const Amplitude at_end = end_concentration(side, inside);
    const Amplitude sent = at_end * inside.admittance + Amplitude{at_.steady * Real(end.inflow)};
    if (end.capacity == 0) return {inside.source, sent};
    // What a small reservoir gains cancels less than what the medium loses.
    const Norton outside = reservoir(side);
    return {if_smaller(outside.admittance, inside.admittance, at_end * outside.admittance,
                       inside.source),
            if_smaller(outside.admittance, inside.admittance, outside.source, sent)};
  }
  Amplitude outflow(std::size_t side) {
    const auto [arriving, sent] = outflow_parts(side);
    return arriving - sent;
  }

  /// Finds every node's concentration, which concentration() and integral() need.
  void spread() { spread(true); }

  /// At a node of the line.
  const Amplitude& concentration(std::size_t node) const { return concentrations_[nodes_[node]]; }

  /// The pieces at this s, of which an element may be several, and the concentrations between them.
  std::span<Response<Number>> responses() { return list_.items(); }
  std::span<const Amplitude> concentrations() const { return concentrations_; }
  std::size_t first_piece(std::size_t element) const { return nodes_[element]; }

  Amplitude integral(std::size_t piece, Integral which, bool with_loads = true) const {
    const IntegralWeights<Number>& weights = list_.items()[piece].integrals[which];
    const Amplitude ends =
        weights.left * concentrations_[piece] + weights.right * concentrations_[piece + 1];
    return with_loads ? ends + weights.load : ends;
  }

  /// The whole line as one two-port. Its determinant is left at 0.
  TwoPort<Number> whole() {
    const auto held = std::exchange(held_, {one(), one()});
    const Norton right = gather(right_side, false);
    const Norton left = gather(left_side, false);
    held_ = held;
    return {left.admittance, right.admittance, {}, left.source, right.source};
  }

  /// The flux that a ring takes when its seam is held at 1. It is the sum of the whole two-port's
  /// entries, but by the balance of matter it needs no subtraction. Leaves the concentrations so.
  Amplitude ring_admittance() {
    const auto held = std::exchange(held_, {one(), one()});
    spread(false);
    held_ = held;
    Amplitude taken{};
    for (std::size_t i = 0; i < responses().size(); ++i) {
      taken =
          taken + integral(i, mass_integral, false) * at_.s + integral(i, decay_integral, false);
    }
    for (const std::size_t node : line_.on_interfaces) taken = taken + concentration(node) * at_.s;
    return taken;
  }

  /// Becomes the adjoint of another sweep, whose concentration at a node is the worth of a particle
  /// there: it earns `rewards` at the two ends, and 1 by decay if `counts_decay`.
  void become_adjoint(Sweep& forward, std::array<double, 2> rewards, bool counts_decay) {
    at_ = {forward.at_.s, {}, {}, 0};
    list_.clear();
    for (const Response<Number>& piece : forward.responses()) {
      Response<Number>& out = list_.add();
      out.port = piece.port;
      std::swap(out.port.to_left, out.port.to_right);
      out.load = {};
      if (counts_decay)
        out.load = {piece.integrals[decay_integral].left, piece.integrals[decay_integral].right};
    }
    for (const std::size_t side : both_sides) held_[side] = one() * Real(rewards[side]);
  }

 private:
  struct Pivot {
    Number inverse;
    Amplitude source;
  };

  static Amplitude one() { return {Number{Real(1)}}; }

  void enter(Response<Number>& piece, double entry) const {
    const Real factor = entry;
    piece.port.left_self = piece.port.left_self * factor;
    piece.port.determinant = piece.port.determinant * factor;
    piece.port.to_right = piece.port.to_right * factor;
    for (std::size_t i = 0; i < at_.integrals; ++i)
      piece.integrals[i].left = piece.integrals[i].left * factor;
  }

  /// Matter that is put on a node is a load of a piece beside it.
  void supply(std::size_t node, const Number& factor, double amount) {
    if (amount == 0) return;
    const std::size_t piece = nodes_[node];
    Amplitude& load = piece < responses().size() ? responses()[piece].load[left_side]
                                                 : responses().back().load[right_side];
    load = load + Amplitude{factor * Real(amount)};
  }

  bool is_held(std::size_t side) const { return line_.is_ring || line_.ends[side].is_held; }

  Norton reservoir(std::size_t side) const {
    const Termination& end = line_.ends[side];
    return {at_.s * Real(end.capacity), {at_.initial * Real(end.capacity * end.concentration)}};
  }

  Amplitude end_concentration(std::size_t side, const Norton& inside) const {
    if (is_held(side)) return held_[side];
    const Norton outside = reservoir(side);
    return concentration_from(inside.source + outside.source,
                              Amplitude{inside.admittance + outside.admittance}.rescaled());
  }

  /// Eliminates from the other end up to the node at `side`.
  Norton gather(std::size_t side, bool with_loads) {
    const auto pieces = responses();
    const std::size_t far = 1 - side;
    const bool rightward = side == right_side;
    pivots_.resize(pieces.size());
    Norton behind = reservoir(far);
    for (std::size_t step = 0; step < pieces.size(); ++step) {
      const Response<Number>& piece = pieces[rightward ? step : pieces.size() - 1 - step];
      const TwoPort<Number>& port = piece.port;
      const Number& near_self = rightward ? port.right_self : port.left_self;
      const Amplitude& onward = rightward ? port.to_right : port.to_left;
      Pivot& pivot = pivots_[step];
      if (step == 0 && is_held(far)) {
        behind = {near_self, onward * held_[far]};
      } else {
        pivot.inverse =
            reciprocal((rightward ? port.left_self : port.right_self) + behind.admittance);
        pivot.source = with_loads ? behind.source + piece.load[far] : behind.source;
        behind = {admittance(port.determinant, near_self, behind.admittance, pivot.inverse),
                  onward * pivot.inverse * pivot.source};
      }
      if (with_loads) behind.source = behind.source + piece.load[side];
      behind.source = behind.source.rescaled();
    }
    return behind;
  }

  void spread(bool with_loads) {
    const auto pieces = responses();
    concentrations_.resize(pieces.size() + 1);
    concentrations_.back() = end_concentration(right_side, gather(right_side, with_loads));
    for (std::size_t i = pieces.size(); i-- > 0;) {
      const Pivot& pivot = pivots_[i];
      concentrations_[i] =
          i == 0 && is_held(left_side)
              ? held_[left_side]
              : ((pivot.source + pieces[i].port.to_left * concentrations_[i + 1]) * pivot.inverse)
                    .rescaled();
    }
  }

  /// The seam's concentration is such that the ring takes back what arrives there.
  void close_ring() {
    held_ = {};
    const Amplitude arriving = gather(left_side, true).source + gather(right_side, true).source;
    held_.fill(concentration_from(arriving, ring_admittance().rescaled()));
  }

  Excitation<Number> at_{};
  std::array<Amplitude, 2> held_{};
  const Line& line_;
  ResponseList<Number> list_;
  std::vector<std::size_t> nodes_;  ///< where each node of the line lies among the pieces
  std::vector<Pivot> pivots_;
  std::vector<Amplitude> concentrations_;
};

}  // namespace skewdiff
