#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "lattice/changing_chain.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// Carries the probabilities of a changing chain forward in time, with what has ended so far.
///
/// The discrete clock is followed step by step. The continuous one takes explicit Runge–Kutta
/// steps, of which it needs about as many: the fastest rate limits both.
class ChainEvolution {
 public:
  /// A walk ends on the left, on the right or, with this index, by decay.
  static constexpr std::size_t decay = 2;
  static constexpr std::size_t fates = 3;

  /// The chain and the request must outlive this. `step_tolerance` is for the continuous clock.
  ChainEvolution(const ChangingChain& chain, Clock clock, double step_tolerance,
                 const Request& request);

  /// Refuses to do more than some minutes' work.
  void advance_to(double time);

  /// Goes on until under `share` of each fate that can be resolved is still to come, or until
  /// `end`. Returns false if neither happens within some seconds' work.
  bool advance_to_end(double share, double end);

  double now() const { return now_; }
  std::span<const double> probabilities() const { return {state_.data(), chain_.initial().size()}; }
  double survival() const;

  /// The rate at which walks meet a fate: now, or in the last step of the discrete clock.
  double flux(std::size_t fate) const { return change_[moment_index(fate, 0)]; }

  /// E[T^power; the walk has met this fate], for powers up to 2.
  double moment(std::size_t fate, std::size_t power) const {
    return state_[moment_index(fate, power)];
  }

  double time_in_layer(std::size_t layer) const { return state_[moment_index(fates, 0) + layer]; }

 private:
  using State = std::vector<double>;  ///< the probabilities, the moments, the times in layers

  std::size_t moment_index(std::size_t fate, std::size_t power) const {
    return chain_.initial().size() + 3 * fate + power;
  }

  /// With the rates of one time, and walks that end at another.
  void find_change(const State& state, double rates_time, double end_time, State& change);
  void enter_span_of(double time);
  void take_discrete_steps(double time);
  void integrate(double time);

  const ChangingChain& chain_;
  const Request& request_;
  bool is_discrete_;
  double step_tolerance_;
  const RateSpan* span_;
  std::vector<SiteRates> rates_;
  State state_;
  State change_;
  double now_ = 0;
  double next_step_;
  double work_ = 0;  ///< site updates
  std::size_t spans_ = 0;
};

}  // namespace skewdiff
