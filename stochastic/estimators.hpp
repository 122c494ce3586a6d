#pragma once

#include <algorithm>
#include <functional>
#include <skewdiff/model/results.hpp>
#include <span>
#include <vector>

#include "model/quantity.hpp"
#include "stochastic/ensemble.hpp"

/// The Monte Carlo answers. Times rise strictly.
namespace skewdiff {

/// All the times of one quantity, then those of the next.
struct Measurement {
  std::vector<double> values;
  std::vector<double> standard_errors;
};

/// The largest error over the largest value; 0 if all values are 0.
inline double share_of_peak(const std::vector<double>& errors, const std::vector<double>& values) {
  const double peak = std::ranges::max(values);
  return peak > 0 ? std::ranges::max(errors) / peak : 0;
}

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
