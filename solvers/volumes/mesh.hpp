#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "model/medium.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// The nodes of each segment, from its left end to its right. The start and the points where a
/// density is wanted are nodes.
using Mesh = std::vector<std::vector<double>>;

/// Cells that grow away from the start, as fine there as `earliest` needs, with a small Péclet
/// number and smooth profiles in each.
Mesh graded_mesh(const Medium& medium, double earliest, std::span<const Point> points);

/// Equal cells in each layer.
Mesh uniform_mesh(const Medium& medium, std::size_t cells, std::span<const Point> points);

std::size_t cell_count(const Mesh& mesh);

}  // namespace skewdiff
