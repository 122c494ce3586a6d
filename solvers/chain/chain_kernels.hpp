#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/lattice/chain.hpp>
#include <span>
#include <vector>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

inline constexpr std::size_t most_sweep_nodes = 64;

/// One elimination of (σ − Q) p̂ = p(0) along a chain, for several σ at once.
struct ChainSweep {
  const Chain& chain;
  std::span<const Complex<double>> nodes;  ///< σ, at most most_sweep_nodes

  /// Solve instead with −(P + I)/τ for Q, whose slow modes are those of P near −1.
  bool alternating = false;
};

/// The probabilities in a run of sites, in terms of p̂ at the site that follows it.
struct RunMap {
  Complex<double> total;
  Complex<double> total_slope;
  Complex<double> first;
  Complex<double> first_slope;
};

/// Eliminates toward one end and sets the flux out of that end at each node. Toward the right it
/// also sets maps[run · nodes + k] for any runs.
void eliminate(const ChainSweep& sweep, std::size_t side, std::span<Complex<double>> fluxes,
               std::span<const std::size_t> run_ends = {}, std::span<RunMap> maps = {});

}  // namespace skewdiff
