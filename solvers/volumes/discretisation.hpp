#pragma once

#include <cstddef>
#include <skewdiff/lattice/chain.hpp>
#include <span>
#include <vector>

#include "solvers/chain/observables.hpp"
#include "solvers/elements/medium_line.hpp"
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

/// True for a particle between two walls, without decay: then the cells form a chain that every
/// integrator takes.
bool is_plain(const Problem& problem);

/// The same cells as two-ports, for any problem.
Line line_of_cells(const Medium& medium, const Mesh& mesh, std::size_t parts,
                   const LineNeeds& needs);

/// How many cells a mesh may have. A line takes more memory for each than a chain.
std::size_t most_cells(const Problem& problem);

/// A mesh that the user has fixed is not held to the tolerance. But a result without a digit is
/// refused, and one with less than two gets a warning.
void judge_fixed_mesh(double error, const Request& request, std::vector<std::string>& warnings);

}  // namespace skewdiff
