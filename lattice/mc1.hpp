#pragma once

#include <algorithm>
#include <limits>
#include <set>
#include <skewdiff/lattice/chain.hpp>
#include <string>
#include <vector>

#include "model/medium.hpp"

/// The parts of mc1_chain, for a medium that changes or has no end.
namespace skewdiff {

/// What media ask of the default spacing.
class Mc1Needs {
 public:
  /// At least the paper's 50 cells, with the forces resolved and every boundary on a site.
  void include(const Medium& medium);

  void limit_to(double widest) { widest_ = std::min(widest_, widest); }

  /// The places that must be sites, in order: the boundaries, but for an edge that the problem has
  /// at infinity; or if there are none, the start.
  std::vector<double> fixed_sites(const Problem& problem) const;

  /// The widest spacing that meets the needs. One that also has the start on a site is preferred.
  double spacing(const Problem& problem) const;

 private:
  double widest_ = std::numeric_limits<double>::infinity();
  std::set<double> inner_boundaries_;
};

/// The lattice without a time step.
Chain mc1_sites(const Medium& medium, double spacing);

/// By default the fastest walkers rest half the time, as the paper's do at η = 2.
inline double default_mc1_time_step(double fastest_rate) { return 0.5 / fastest_rate; }

/// The keys and values to blame for a hop probability.
std::string mc1_setting(double spacing, double time_step);

}  // namespace skewdiff
