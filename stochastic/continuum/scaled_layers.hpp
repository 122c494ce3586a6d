#pragma once

#include <cstddef>
#include <vector>

#include "model/medium.hpp"

/// In ξ = x/√(2D) the particle is a plain Brownian motion whose excursions from an interface go
/// right with the odds K √(D₊/D₋). Its distance from the interface does not depend on that, so it
/// can jump to either end of any interval that holds no other boundary, in an exactly drawn time.
namespace skewdiff {

/// A segment of the medium in ξ, with the boundary at its left end.
struct ScaledLayer {
  double left;
  double scale;      ///< √(2D)
  double thickness;  ///< in ξ

  // The chances that an excursion from the boundary goes into this layer, and the one before.
  double rightward;
  double leftward;

  double radius = 0;  ///< of a jump from the boundary: the thinner of the two layers
  bool is_exit = false;

  /// Whether walkers mostly jump from one end of this layer to the other, and back.
  bool is_trap = false;
};

/// Of a slab of constant segments. The right wall is the boundary of one more layer, without end.
std::vector<ScaledLayer> scaled_layers(const Medium& medium);

}  // namespace skewdiff
