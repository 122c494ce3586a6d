#pragma once

#include <array>
#include <cstddef>
#include <variant>
#include <vector>

#include "solvers/elements/lumped.hpp"
#include "solvers/elements/slab.hpp"
#include "solvers/elements/smooth_stretch.hpp"

namespace skewdiff {

struct Element {
  std::variant<Slab, Bond, SmoothStretch> body;
  std::size_t layer = 0;
  double entry = 1;  ///< K: the concentration just inside the left end over that of the node there
};

/// What closes a line at one end. Every kind of wall is one of these, behind a Bond if it has a
/// film.
struct Termination {
  bool is_open = false;  ///< matter crosses here
  bool is_held = false;  ///< at `concentration`; otherwise the node is free
  double concentration = 0;
  double capacity = 0;    ///< of a reservoir, which is a free node that begins at `concentration`
  double inflow = 0;      ///< amount per time
  std::size_t inlet = 0;  ///< the node that gets the inflow
  double partition = 1;   ///< the node's concentration over the outside's

  bool supplies_matter() const { return concentration != 0 || capacity > 0 || inflow != 0; }
  bool supplies_steadily() const { return (is_held && concentration != 0) || inflow != 0; }
};

/// A value that is a node's concentration times a factor.
struct NodeReading {
  std::size_t node = 0;
  double factor = 0;
};

/// A medium as two-ports in a row. Element i joins node i to node i + 1.
struct Line {
  std::vector<Element> elements{};
  std::array<Termination, 2> ends{};
  bool is_ring = false;  ///< the last node is the first
  std::size_t layers = 0;

  NodeReading release{};                     ///< a node, and the amount that is put there at t = 0
  std::vector<NodeReading> probes{};         ///< one for each point where a density is wanted
  std::vector<std::size_t> on_interfaces{};  ///< MC I's sites whose mass no layer counts

  /// τ of a lattice on the discrete clock, else 0. The sweep's variable is then (e^(sτ) − 1)/τ.
  double time_step = 0;

  bool has_decay = false;
  bool has_sources = false;
  bool has_negative_supply = false;
  double centre = 0;     ///< of the moments
  double root_time = 0;  ///< about ∫ dx/√D
  double forcing = 0;    ///< about ∫ |d ln w|
  double noise = 0;      ///< the relative error of the elements' coefficients, beyond rounding

  /// True if no matter is ever lost.
  bool is_closed() const { return !ends[0].is_held && !ends[1].is_held && !has_decay; }
  bool has_steady_supply() const {
    return has_sources || ends[0].supplies_steadily() || ends[1].supplies_steadily();
  }
};

}  // namespace skewdiff
