#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <skewdiff/model/options.hpp>
#include <string>
#include <vector>

#include "model/quantity.hpp"

namespace skewdiff {

/// What a solver is asked for.
struct Request {
  std::vector<double> times{};  ///< rising strictly
  /// Either densities alone, which share one peak, or none. A density's index is into `points`
  /// for the continuum, and is a site for a lattice.
  std::vector<Quantity> quantities{};
  std::vector<Point> points{};
  double tolerance = 1e-8;
  bool tails = false;
  bool stops_at_tolerance = false;  ///< spend nothing on digits past the tolerance
  Integrator integrator = Integrator::automatic;
  std::optional<std::size_t> cells{};
  std::function<void(double)> progress{};
  bool per_volume = false;   ///< densities are wanted as concentrations: divided by the area
  bool is_signed = false;    ///< values are amounts, which may be negative, and not probabilities
  double origin = 0;         ///< of a chain's `msd`
  bool uses_saddles = true;  ///< for values that the shared contours leave short of their goal

  bool is_density() const {
    return !quantities.empty() && quantities.front().kind == Quantity::Kind::density;
  }

  /// Gives the caller a chance to cancel.
  void pulse() const {
    if (progress) progress(std::numeric_limits<double>::quiet_NaN());
  }
};

struct Answer {
  std::vector<double> values;  ///< all the times of one quantity, then those of the next
  double error_estimate = 0;   ///< as a share of a column's peak
  std::string method;
  std::vector<std::string> warnings{};
};

}  // namespace skewdiff
