#include "validation/estimation/newton_step.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <unsupported/Eigen/LevenbergMarquardt>

namespace skewdiff {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// H = S V Λ Vᵀ S, with the diagonal S that gives H a unit diagonal. So the eigenvalues Λ tell of
/// redundancy, and not of units.
struct ScaledSpectrum {
  explicit ScaledSpectrum(const SquareMatrix& matrix) {
    const Index size = std::ssize(matrix);
    MatrixXd scaled(size, size);
    for (Index i = 0; i < size; ++i)
      scaled.row(i) = VectorXd::Map(matrix[static_cast<std::size_t>(i)].data(), size);
    scales = scaled.diagonal().cwiseAbs().cwiseMax(1e-12).cwiseSqrt();
    const Eigen::SelfAdjointEigenSolver<MatrixXd> solver(
        scaled.cwiseQuotient(scales * scales.transpose()));
    values = solver.eigenvalues();
    vectors = solver.eigenvectors();
  }

  VectorXd roots() const { return values.cwiseAbs().cwiseMax(1e-9).cwiseSqrt(); }

  /// R with RᵀR = H, and the r with Rᵀr = g.
  MatrixXd factor() const {
    return roots().asDiagonal() * vectors.transpose() * scales.asDiagonal();
  }
  VectorXd residuals(const std::vector<double>& gradient) const {
    return (vectors.transpose() *
            VectorXd::Map(gradient.data(), scales.size()).cwiseQuotient(scales))
        .cwiseQuotient(roots());
  }

  VectorXd scales;
  VectorXd values;  ///< rising
  MatrixXd vectors;
};

/// The model as the sum of squares that Eigen's solver wants: ‖r + Rx‖² + 1 at the origin, where it
/// takes the Jacobian, and at a trial point any vector whose square has truly changed as much.
struct AsSquares : Eigen::DenseFunctor<double> {
  AsSquares(const std::vector<double>& gradient, const ScaledSpectrum& spectrum,
            const std::function<double(const std::vector<double>&)>& true_change)
      : DenseFunctor(static_cast<int>(gradient.size()), static_cast<int>(gradient.size()) + 1),
        factor(spectrum.factor()),
        residuals(spectrum.residuals(gradient)),
        change(true_change) {}

  int operator()(const VectorXd& x, VectorXd& squares) const {
    squares << residuals, 1;
    if (x.isZero(0)) return 0;
    const double ratio = 1 + change({x.begin(), x.end()}) / squares.squaredNorm();
    squares *= std::sqrt(std::clamp(ratio, 0.0, 1e6));
    return 0;
  }

  int df(const VectorXd& /*x*/, MatrixXd& jacobian) const {
    jacobian.setZero();
    jacobian.topRows(factor.rows()) = factor;
    return 0;
  }

  MatrixXd factor;
  VectorXd residuals;
  const std::function<double(const std::vector<double>&)>& change;
};

}  // namespace

double newton_decrement(const std::vector<double>& gradient, const SquareMatrix& hessian) {
  return gradient.empty() ? 0 : ScaledSpectrum(hessian).residuals(gradient).squaredNorm();
}

void trust_region_step(const std::vector<double>& gradient, const SquareMatrix& hessian,
                       double radius,
                       const std::function<double(const std::vector<double>&)>& change) {
  AsSquares squares(gradient, ScaledSpectrum(hessian), change);
  Eigen::LevenbergMarquardt<AsSquares> solver(squares);
  solver.setExternalScaling(true);
  solver.diag() = VectorXd::Ones(squares.inputs());
  solver.setFactor(radius);
  solver.setMaxfev(10);
  solver.setFtol(0);
  solver.setXtol(0);
  VectorXd x = VectorXd::Zero(squares.inputs());
  solver.minimizeInit(x);
  solver.minimizeOneStep(x);
}

Covariance covariance_at(const Minimum& minimum) {
  // Differences give the information to about this, as a share of its diagonal.
  constexpr double redundant = 1e-6;
  const ScaledSpectrum information(minimum.information);
  const ScaledSpectrum hessian(minimum.hessian);
  const bool is_regular =
      information.values(0) > redundant && hessian.values(0) > 0.05 * information.values(0);
  const ScaledSpectrum& curvature = is_regular ? hessian : information;
  const MatrixXd root =
      curvature.scales.cwiseInverse().asDiagonal() * curvature.vectors *
      curvature.values.cwiseMax(redundant).cwiseSqrt().cwiseInverse().asDiagonal();
  const MatrixXd inverse = root * root.transpose();
  Covariance result;
  for (Index i = 0; i < inverse.rows(); ++i) {
    result.matrix.emplace_back(inverse.col(i).begin(), inverse.col(i).end());
    bool is_identified = information.scales(i) > 1e-3;
    for (Index k = 0; k < inverse.rows() && information.values(k) <= redundant; ++k)
      is_identified = is_identified && std::abs(information.vectors(i, k)) < 0.02;
    result.is_identified.push_back(is_identified);
  }
  return result;
}

}  // namespace skewdiff
