#pragma once

#include <functional>
#include <skewdiff/model/results.hpp>

#include "solvers/moments/chain_bonds.hpp"

/// The moments of a chain without decay, in three numbers of storage for each of up to 1e7 sites.
namespace skewdiff {

/// The probabilities of the walls, the moments of the exit time and the times per layer, from the
/// derivatives of the exit transforms at s = 0. The chain must have an exit.
SummaryValues exit_moments(ChainBonds& bonds);

/// Sets φ_i = E[T_i/T] = ∫ E[T_i e^(−sT)] ds in the result of exit_moments(). Returns |Σφ − 1|.
double add_path_fractions(ChainBonds& bonds, SummaryValues& moments,
                          const std::function<void()>& pulse);

}  // namespace skewdiff
