#pragma once

#include <cstddef>
#include <cstdint>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <span>
#include <vector>

#include "stochastic/lattice/hop_kernel.hpp"
#include "stochastic/random.hpp"

namespace skewdiff {

/// Neighbouring sites of one layer with the same rates.
struct Run {
  std::size_t first_site;
  const Chain::Site* site;  ///< any of them
  HopThresholds per_step;   ///< for one attempt in each step
  HopThresholds per_hop;    ///< for the direction of a hop that is certain
  double mean_wait;         ///< in ticks: steps on the discrete clock, else time
  double rest_exponent;     ///< −ln(rest probability)

  /// Gives a stay on these sites to their layer, or shares it on an interface.
  void tally(double ticks, std::span<double> time_in_layer) const {
    if (time_in_layer.empty()) return;
    time_in_layer[site->layer] += site->own_layer_share * ticks;
    if (site->next_layer_share > 0)
      time_in_layer[site->layer + 1] += site->next_layer_share * ticks;
  }
};

/// A chain as its walkers see it.
class LatticeRuns {
 public:
  /// The chain must outlive this.
  LatticeRuns(const Chain& chain, Clock clock);

  std::size_t sites() const { return run_of_.size(); }
  const std::vector<Run>& runs() const { return runs_; }
  const Run& run_at(std::size_t site) const { return runs_[run_of_[site]]; }

  std::size_t draw_start(Random& random) const;

  /// The ticks that pass in this many stays in a run. The sum of geometric waits is negative
  /// binomial, and that of exponential ones is gamma, so one draw serves for all.
  double draw_waits(const Run& run, double stays, Random& random) const;

 private:
  Clock clock_;
  std::vector<Run> runs_;
  std::vector<std::uint32_t> run_of_;
  std::vector<std::size_t> start_sites_;
  std::vector<double> start_cumulative_;
};

}  // namespace skewdiff
