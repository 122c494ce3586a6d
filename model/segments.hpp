#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <skewdiff/model/problem.hpp>
#include <vector>

#include "model/vanishing_diffusivity.hpp"

namespace skewdiff {

/// A layer, or the part of one between membranes and jumps of its profiles.
struct Segment {
  double left;
  double right;
  std::size_t layer;
  /// ln K = ln(w(+0)/w(−0)) at the left end; for the first segment of a ring, across the seam.
  double log_jump;
  double membrane_resistance;  ///< 1/permeability at the left end; 0 without a membrane
  bool is_uniform;             ///< D, the drift and the potential do not depend on x
  /// From left to right. Between them six Gauss points integrate any profile to rounding.
  std::vector<double> breaks;
  /// The same for polynomials of degree 15, which need fewer.
  std::vector<double> pieces{};
  std::shared_ptr<const Layer> profiles{};  ///< if they are not simply the layer's
};

struct Segmentation {
  std::vector<Segment> segments;  ///< without their log_jump
  double noise = 0;               ///< of the profiles, relative
};

/// For a steady, finite problem. A membrane or a jump within rounding of an interface lies on it.
/// `foci` are where the features of a vast outer layer are sought.
Segmentation find_segments(const Problem& problem,
                           const std::array<std::optional<WallCap>, 2>& caps,
                           const std::vector<double>& foci);

}  // namespace skewdiff
