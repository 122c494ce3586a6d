#pragma once

#include <cstddef>
#include <vector>

#include "solvers/changing/radau_step.hpp"

namespace skewdiff {

/// How finely one run follows a problem.
struct Resolution {
  std::size_t degree;
  double accuracy;  ///< in time, as a share of the largest concentration
  bool is_coarse;   ///< the run that only serves to measure the error of another
};

/// One run from t = 0 on one mesh, step by step. No step passes a stop of the timeline.
class Evolution {
 public:
  Evolution(const Scene& scene, const ElementMesh& mesh, const Resolution& resolution);

  /// True at the end of the timeline.
  bool is_over() const { return now_ >= end_; }

  /// Takes a step. Errors count in full at `next_result` and less before it; it may be infinite.
  /// `least_size` is the concentration under which they count absolutely.
  void advance(double next_result, double least_size);

  /// Multiplies what is in the medium when the next step begins.
  void amplify(double factor) { amplification_ = factor; }

  // The step that was taken last.
  double now() const { return now_; }  ///< its end
  const StepTimes& times() const { return times_; }
  /// The weights that interpolate between its stages at a time.
  Stages interpolation(double t) const;
  const SpectralElements& system() const { return system_; }
  std::span<const Stages> concentrations() const { return step_.concentrations(); }
  double size() const { return step_.size(); }
  Stages flux(std::size_t side) const;
  Stages absorbed(std::size_t side) const;
  Stages decay_rate() const;
  Stages decayed() const;

  /// Nodes times attempted steps.
  double work() const { return work_; }

  /// For each element, how far the profiles that change have been from its polynomials.
  const std::vector<double>& profile_tails() const { return profile_tails_; }

 private:
  void restart(double next_result);
  double fitted(double length) const;
  double allowed_error(double length, double next_result) const;
  double forcing_noise(double length) const;
  void set_times(double length);

  const Scene& scene_;
  Resolution resolution_;
  SpectralElements system_;
  RadauStep step_;
  std::vector<double> amounts_;
  std::vector<double> profile_tails_;
  StepTimes times_;
  double end_;
  double now_ = 0;
  std::size_t stop_ = 0;  ///< the last that was reached
  double length_ = 0;     ///< of the last attempt
  double longest_ = 0;    ///< that the next may be
  double error_ = 0;      ///< of the last attempt
  int unjudged_ = 0;      ///< steps that are still taken on trust
  double amplification_ = 1;
  double work_ = 0;
};

}  // namespace skewdiff
