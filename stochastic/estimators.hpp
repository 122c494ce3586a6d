#pragma once

#include <cmath>
#include <functional>
#include <skewdiff/model/results.hpp>
#include <span>
#include <string>
#include <vector>

#include "model/quantity.hpp"
#include "stochastic/ensemble.hpp"

/// The Monte Carlo answers. Times rise strictly.
namespace skewdiff {

/// All the times of one quantity, then those of the next.
struct Measurement {
  std::vector<double> values;
  std::vector<double> standard_errors;
  std::vector<std::string> warnings{};
};

/// The largest error over the largest size of a value; 0 if all values are 0. A value that is not
/// a number does not count.
inline double share_of_peak(const std::vector<double>& errors, const std::vector<double>& values) {
  double error = 0;
  double peak = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    error = std::fmax(error, errors[i]);
    peak = std::fmax(peak, std::abs(values[i]));
  }
  return peak > 0 ? error / peak : 0;
}

/// True if `fpt_left` and `fpt_right` can be normalised only once all walkers have ended, because
/// there is more than one fate.
bool needs_all_fates(const Problem& problem);

Measurement measure_curves(Ensemble& ensemble, const std::vector<double>& times,
                           std::span<const Quantity> quantities);

/// At the sites of a lattice, or else at the points.
Measurement measure_density(Ensemble& ensemble, const std::vector<double>& times,
                            std::span<const Point> points);

Summary measure_summary(Ensemble& ensemble);

/// Hands over the walkers' rows in order, some at a time: their exits, or with times their places.
void draw_samples(Ensemble& ensemble, const std::vector<double>& times,
                  const std::function<void(const Table&)>& sink);

}  // namespace skewdiff
