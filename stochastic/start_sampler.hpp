#pragma once

#include <vector>

#include "model/medium.hpp"
#include "stochastic/random.hpp"

namespace skewdiff {

/// Draws release points off the lattice. A distributed start is cut into thousands of cells, each
/// with its exact probability and a linear density.
class StartSampler {
 public:
  explicit StartSampler(const Medium& medium);

  double draw(Random& random) const;

 private:
  std::vector<double> edges_;
  std::vector<double> densities_;   ///< at the edges
  std::vector<double> cumulative_;  ///< at the right edge of each cell
};

/// The breaks with equal cells added between them, none wider than `widest`.
std::vector<double> subdivided(const std::vector<double>& breaks, double widest);

}  // namespace skewdiff
