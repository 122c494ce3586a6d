#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/medium.hpp"
#include "solvers/elements/slab.hpp"
#include "solvers/numerics/bisection.hpp"

namespace skewdiff {

/// A medium of constant layers as slabs in a row. Slab i joins node i to node i + 1. The density
/// is 0 at the first and the last node, which stand for the outside, and the start is a node.
struct Stack {
  std::vector<Slab> slabs;
  std::vector<double> positions;  ///< of the nodes
  std::size_t start = 0;
};

/// For constant layers in a slab geometry, with a release at a point.
Stack make_stack(const Medium& medium);

/// The probability of leaving at each end, sooner or later.
std::array<double, 2> exit_probabilities(const Stack& stack);

/// The slowest rate of decay, or in a closed box of relaxation, from below.
double slowest_rate(const Stack& stack, RatePrecision precision = {});

}  // namespace skewdiff
