#pragma once

#include <memory>
#include <string>

#include "stochastic/engine.hpp"
#include "stochastic/lanes.hpp"
#include "stochastic/lattice/runs.hpp"

/// Three ways to walk a lattice. They give one law, and differ in speed and in what they can
/// record.
namespace skewdiff {

/// What all of them need. The lattice must outlive the engine.
struct LatticeWalk {
  const LatticeRuns& lattice;
  Schedule schedule;
  std::uint64_t seed;
  std::string name;
};

/// One walker at a time, by single steps or by single hops with their waits. Serves any plan.
std::unique_ptr<Engine> single_hop_engine(LatticeWalk walk, bool by_step);

/// 64 walkers at once on vector lanes. Unless they go by steps they only hop, and add their waits
/// afterwards as jumping ones do.
bool fits_lanes(const LatticeRuns& lattice);
std::unique_ptr<Engine> lane_engine(LatticeWalk walk, bool by_step);

/// Jumps of many hops, with the waits added afterwards. That tells when and how a walk ends, but
/// neither where a walker was at a given time, nor how the time of a walk that is cut off divides.
bool gains_by_jumps(const LatticeRuns& lattice);
std::unique_ptr<Engine> jump_engine(LatticeWalk walk);

}  // namespace skewdiff
