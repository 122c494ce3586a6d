#pragma once

#include <skewdiff/lattice/chain.hpp>
#include <span>

#include "solvers/chain/observables.hpp"
#include "solvers/estimates.hpp"
#include "solvers/request.hpp"

/// The integrators of a chain's master equation. None is asked for `fpt`.
namespace skewdiff {

struct ChainQuestion {
  const Chain& chain;
  /// On the discrete clock its times are whole multiples of τ. Times are above 0.
  const Request& request;
  std::span<const Probe> probes;
  bool is_discrete;
  TypicalSizes& sizes;
};

/// The steps below which the discrete clock has no room for a contour.
inline constexpr double fewest_contour_steps = 400;

/// Site updates that stepping may take where a contour will not do: some ten seconds.
inline constexpr double stepping_budget = 5e9;

/// Inverts the resolvent along contours. Linear in the sites, and independent of the time.
Estimates by_resolvent(const ChainQuestion& question);

/// Diagonalises the generator. Cubic in the sites.
Estimates by_spectrum(const ChainQuestion& question);

/// Steps through time with variable-order BDF. For the continuous clock only.
Estimates by_cvode(const ChainQuestion& question);

/// Applies the transition matrix again and again. For the discrete clock, or for t = 0 alone.
/// It alone also takes decay, rings and the moments of x.
Estimates by_stepping(const ChainQuestion& question);

}  // namespace skewdiff
