#pragma once

#include <Eigen/Core>

namespace skewdiff {

/// Velocities, in units of √(kT/m), as the nodes of Gauss–Lobatto elements. The grid is symmetric
/// and has no node at 0, so only its positive half is kept. A density p(v) is held as
/// ψ_j = √W_j · p(v_j)/M(v_j), with Maxwell's M and the quadrature weights W of ∫ M dv. Then the
/// collision operator −∂(v + ∂)p is a symmetric matrix, with one block for even ψ and one for odd.
struct VelocityGrid {
  /// Each `level` raises the degree, and closes in on v = 0, where the density at an absorbing wall
  /// is singular. `spread` is the narrowest peak around v = 1 that must be resolved.
  VelocityGrid(int level, double spread);

  Eigen::VectorXd speed;
  Eigen::VectorXd root_weight;  ///< √W; the W of one half add up to ½
  Eigen::MatrixXd even_collisions;
  Eigen::MatrixXd odd_collisions;
  Eigen::Index thermal = 0;  ///< the node at v = 1
};

}  // namespace skewdiff
