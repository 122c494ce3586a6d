#pragma once

#include <array>
#include <optional>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/validation/check.hpp>
#include <vector>

namespace skewdiff {

/// The law that samples are held to: the continuum's, or a lattice's.
class ExactLaw {
 public:
  /// `time_scale` stretches all its times.
  ExactLaw(Problem problem, const CheckOptions& options, double time_scale = 1);

  /// With a lattice's defaults filled in, so that they stay when something else is varied.
  const Problem& problem() const { return problem_; }
  const std::optional<Chain>& chain() const { return chain_; }

  /// τ on the discrete clock, else 0.
  double time_step() const;

  /// For each wall, the probability of having left there by each time.
  std::array<std::vector<double>, 2> absorbed(const std::vector<double>& times) const;

  /// The probability of leaving at each wall, sooner or later.
  std::array<double, 2> exit_probabilities() const;

  /// The probability of being at or left of each of the rising edges, and last that of being
  /// inside.
  std::vector<double> left_of(const std::vector<double>& edges, double time) const;

 private:
  Problem problem_;
  Options options_;
  double time_scale_;
  std::optional<Chain> chain_;
};

}  // namespace skewdiff
