#pragma once

#include <skewdiff/model/problem.hpp>
#include <span>
#include <vector>

#include "model/quantity.hpp"
#include "solvers/changing/timeline.hpp"
#include "solvers/changing/zones.hpp"

namespace skewdiff {

/// A problem up to a horizon, with all that must be known of it before a mesh is laid.
struct Scene {
  /// An unbounded medium is cut beyond the points, where nothing arrives before the horizon.
  Scene(const Problem& original, double first, double horizon, std::span<const Point> points);
  Scene(const Scene&) = delete;  // the zones point into the problem
  Scene& operator=(const Scene&) = delete;

  double earliest;  ///< the first time of interest
  Problem problem;  ///< its edges are finite, though a wall may be of the unbounded kind
  Timeline timeline;
  std::vector<Zone> zones;
};

}  // namespace skewdiff
