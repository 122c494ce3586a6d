#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "solvers/numerics/skyline.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// A walk ends at the left wall, at the right wall, or by decay. The first two are the sides.
inline constexpr std::size_t decay_fate = 2;
inline constexpr std::size_t fate_count = 3;
using Fates = std::array<double, fate_count>;

/// The law of a walk after some steps.
struct WalkLaw {
  std::vector<double> inside;  ///< the density, in an orthonormal basis
  Fates ended{};
};

/// One step of a Markov process: p ↦ (I + A) p. Only A is stored, because I + A would round away
/// the small change that a short step makes.
struct MarkovStep {
  Skyline<double> change;                             ///< A
  std::array<std::vector<double>, fate_count> fates;  ///< fates[f] · p meets fate f in the step
  std::vector<double> mass;                           ///< mass · p is all that is inside

  bool conserves_mass() const;

  /// Takes the step, and returns what ended in it.
  Fates advance(WalkLaw& law) const;
};

/// Calls visit(j, law) with the law after counts[j] more steps; the counts are whole and rise. The
/// cost grows with the logarithm of the last. `accuracy` is relative to the size of the density.
void for_each_power(const MarkovStep& step, WalkLaw law, std::span<const double> counts,
                    double accuracy, const Request& request,
                    const std::function<void(std::size_t, const WalkLaw&)>& visit);

}  // namespace skewdiff
