#pragma once

#include <span>
#include <vector>

#include "solvers/changing/spectral_elements.hpp"

namespace skewdiff {

/// Solves the collocation equations of one step: slope · (Z − z₀) = pace · rates(Z) for the amounts
/// Z at the stages. They are linear, but the matrix differs from stage to stage. With its mean in
/// place of those, the eigenvectors of `slope` part them into four complex banded systems, which
/// are solved side by side and iterated. Each iterate conserves matter to rounding.
class RadauStep {
 public:
  explicit RadauStep(SpectralElements& system);

  /// Iterates until c is right to `accuracy` of its size, or of `least_size` if that is larger.
  /// Returns the factor by which an iteration shrank the error; from 1 on, the step has failed.
  double solve(std::span<const double> initial, const StepTimes& times, double accuracy,
               double least_size);

  std::span<const Stages> amounts() const { return amounts_; }
  std::span<const Stages> concentrations() const { return concentrations_; }

  /// The largest concentration in the step.
  double size() const { return size_; }

  /// The largest coefficient of the highest power of time, which bounds the error between stages.
  double highest_term() const;

 private:
  void factor(const Skyline<double>& matrix, double pace);
  /// One iteration. Returns the largest change in c.
  double correct(std::span<const double> initial, const Stages& pace);

  SpectralElements& system_;
  Skyline<StagePairs> factors_;
  double factored_pace_ = 0;
  std::vector<Stages> amounts_;
  std::vector<Stages> concentrations_;
  std::vector<Stages> rates_;
  std::vector<StagePairs> pairs_;
  double size_ = 0;
};

}  // namespace skewdiff
