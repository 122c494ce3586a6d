#pragma once

#include <cstddef>
#include <cstdint>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <span>
#include <vector>

#include "stochastic/lattice/hop_kernel.hpp"
#include "stochastic/random.hpp"

namespace skewdiff {

/// Neighbouring sites of one layer with the same rates.
struct Run {
  std::size_t first_site;
  std::size_t length;
  const Chain::Site* site;  ///< any of them
  std::size_t next_layer;   ///< with which a site on an interface shares its time
  HopThresholds per_step;   ///< for one attempt in each step
  HopThresholds per_stay;   ///< for how a stay ends, given that it does
  double mean_wait;         ///< in ticks: steps on the discrete clock, else time
  double rest_exponent;     ///< −ln(rest probability)

  /// Gives a stay on these sites to their layer, or shares it on an interface.
  void tally(double ticks, std::span<double> time_in_layer) const {
    if (time_in_layer.empty()) return;
    time_in_layer[site->layer] += site->own_layer_share * ticks;
    if (site->next_layer_share > 0) time_in_layer[next_layer] += site->next_layer_share * ticks;
  }
};

/// Where a walker is on a lattice.
struct LatticePlace {
  std::int64_t site = 0;   ///< off the lattice after an exit
  std::int64_t turns = 0;  ///< net passes from the last site of a ring to the first
};

/// A chain as its walkers see it.
class LatticeRuns {
 public:
  /// The chain must outlive this.
  LatticeRuns(const Chain& chain, Clock clock);

  std::size_t sites() const { return run_of_.size(); }
  Clock clock() const { return clock_; }
  bool is_ring() const { return is_ring_; }
  bool has_decay() const { return has_decay_; }
  const std::vector<Run>& runs() const { return runs_; }
  std::size_t run_index(std::int64_t site) const { return run_of_[static_cast<std::size_t>(site)]; }
  const Run& run_at(std::int64_t site) const { return runs_[run_index(site)]; }

  /// The exit_wall through which a walker on this site has left, or none.
  double wall_at(std::int64_t site) const {
    const double inside_or_right = site < std::ssize(run_of_) ? exit_wall::none : exit_wall::right;
    return site < 0 ? exit_wall::left : inside_or_right;
  }

  /// Moves a walker by less than the whole lattice.
  void move(LatticePlace& place, std::int64_t by) const {
    place.site += by;
    if (!is_ring_ || (place.site >= 0 && place.site < std::ssize(run_of_))) return;
    const std::int64_t turn = place.site < 0 ? -1 : 1;
    place.turns += turn;
    place.site -= turn * std::ssize(run_of_);
  }

  /// The place as a record holds it: the site's index, counted on round a ring.
  double unwrapped(const LatticePlace& place) const {
    return static_cast<double>(place.site + place.turns * std::ssize(run_of_));
  }

  LatticePlace draw_start(Random& random) const;

  /// The ticks that pass in this many stays in a run. The sum of geometric waits is negative
  /// binomial, and that of exponential ones is gamma, so one draw serves for all.
  double draw_waits(const Run& run, double stays, Random& random) const;

 private:
  Clock clock_;
  bool is_ring_;
  bool has_decay_ = false;
  std::vector<Run> runs_;
  std::vector<std::uint32_t> run_of_;
  std::vector<std::int64_t> start_sites_;
  std::vector<double> start_cumulative_;
};

}  // namespace skewdiff
