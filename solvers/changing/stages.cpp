#include "solvers/changing/stages.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace skewdiff {
namespace {

StageMap columns_of(const Eigen::MatrixXd& matrix) {
  StageMap map;
  for (std::size_t k = 0; k < map.size(); ++k) map[k] = matrix.col(static_cast<Eigen::Index>(k));
  return map;
}

RadauRule make_radau_rule() {
  RadauRule rule{NodalRule::radau(stage_count)};
  const auto index = [](Eigen::Index i) { return static_cast<std::size_t>(i); };
  for (Eigen::Index i = 0; i < stage_count; ++i) {
    rule.node[i] = (1 + rule.nodal.node(index(i))) / 2;
    rule.weight[i] = rule.nodal.weight(index(i)) / 2;
    rule.highest_term[i] = rule.nodal.legendre_weight(last_stage, index(i));
  }
  // A rise is τ g(τ), where g interpolates rise_j/τ_j, so its slope is g + τ g′.
  Eigen::MatrixXd slope(stage_count, stage_count);
  for (Eigen::Index i = 0; i < stage_count; ++i) {
    for (Eigen::Index j = 0; j < stage_count; ++j) {
      slope(i, j) =
          ((i == j ? 1 : 0) + 2 * rule.node[i] * rule.nodal.derivative(index(i), index(j))) /
          rule.node[j];
    }
  }
  // For an eigenvector v, the stages Re(w v) = Re w · Re v − Im w · Im v have the slopes Re(λ w v).
  const Eigen::EigenSolver<Eigen::MatrixXd> eigen(slope);
  const Eigen::MatrixXcd vectors = eigen.eigenvectors();
  Eigen::MatrixXd basis(stage_count, stage_count);
  for (Eigen::Index k = 0; k < stage_count / 2; ++k) {
    rule.eigenvalue.real[k] = eigen.eigenvalues()[2 * k].real();
    rule.eigenvalue.imaginary[k] = eigen.eigenvalues()[2 * k].imag();
    basis.col(k) = vectors.col(2 * k).real();
    basis.col(stage_count / 2 + k) = -vectors.col(2 * k).imag();
  }
  rule.slope = columns_of(slope);
  rule.from_pairs = columns_of(basis);
  rule.to_pairs = columns_of(basis.inverse());
  return rule;
}

}  // namespace

const RadauRule& RadauRule::get() {
  static const RadauRule rule = make_radau_rule();
  return rule;
}

Stages RadauRule::interpolation(double share) const {
  Stages weights;
  nodal.basis(2 * share - 1, {weights.data(), stage_count});
  return weights;
}

}  // namespace skewdiff
