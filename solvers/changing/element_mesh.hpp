#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solvers/changing/scene.hpp"

namespace skewdiff {

/// An element where it lies at t = 0.
struct MeshElement {
  std::size_t zone;
  double left;
  double right;
};

using ElementMesh = std::vector<MeshElement>;

/// A first mesh for results at these times, which rise. Its elements shrink towards the places from
/// which a front sets out, to the width that the front has when it is first asked for, and they are
/// short enough for the drift.
ElementMesh first_mesh(const Scene& scene, std::span<const double> times, double tolerance);

/// Halves each element whose roughness is at least `threshold`.
ElementMesh refined_mesh(const ElementMesh& mesh, std::span<const double> roughness,
                         double threshold);

}  // namespace skewdiff
