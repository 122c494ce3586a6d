#pragma once

#include <cstddef>
#include <skewdiff/lattice/chain.hpp>
#include <span>
#include <vector>

#include "solvers/chain/observables.hpp"
#include "solvers/volumes/mesh.hpp"

namespace skewdiff {

struct Discretisation {
  Chain chain;
  std::vector<Probe> probes;  ///< one for each point
};

/// Vertex-centred finite volumes on the mesh with each cell cut into equal parts. Capacities and
/// resistances are integrals of the equilibrium weight, so equilibrium is exact on any mesh, and
/// the error is a series in 1/parts².
Discretisation discretise(const Medium& medium, const Mesh& mesh, std::size_t parts,
                          std::span<const Point> points);

}  // namespace skewdiff
