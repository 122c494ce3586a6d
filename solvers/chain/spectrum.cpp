#include <Eigen/Eigenvalues>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "solvers/chain/chain_algebra.hpp"
#include "solvers/chain/integrators.hpp"
#include "solvers/numerics/complex.hpp"

namespace skewdiff {
namespace {

using Eigen::Index;
using Kind = Quantity::Kind;

/// With π the weights of detailed balance, π^(−½)(−Q)π^½ is symmetric and tridiagonal.
class Modes {
 public:
  /// `mirrored` numbers the sites backward while solving, which changes nothing but the rounding.
  Modes(const ChainQuestion& question, bool mirrored) : question_(question) {
    const Chain& chain = question.chain;
    const auto size = static_cast<Index>(chain.size());
    Eigen::VectorXd diagonal(size);
    Eigen::VectorXd coupling(size - 1);
    Eigen::VectorXd root_weight = Eigen::VectorXd::Ones(size);
    Eigen::VectorXd start(size);
    for (Index i = 0; i < size; ++i) {
      const Chain::Site& site = chain.sites[static_cast<std::size_t>(i)];
      diagonal[i] = site.left_rate + site.right_rate;
      if (i > 0) {
        const double inward = std::sqrt(chain.sites[static_cast<std::size_t>(i - 1)].right_rate);
        coupling[i - 1] = -inward * std::sqrt(site.left_rate);
        root_weight[i] = root_weight[i - 1] * inward / std::sqrt(site.left_rate);
      }
      start[i] = site.start / root_weight[i];
    }
    // Eigen's test for a converged eigenvalue assumes entries of size 1.
    norm_ = std::max(diagonal.maxCoeff(), std::numeric_limits<double>::min());
    if (mirrored) diagonal.reverseInPlace();
    if (mirrored) coupling.reverseInPlace();
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(diagonal / norm_, coupling / norm_);
    if (solver.info() != Eigen::Success) {
      throw AccuracyError("the eigenvalues did not converge; use --integrator contour");
    }
    rates_ = (solver.eigenvalues() * norm_).cwiseMax(0);
    if (is_closed(chain)) rates_[0] = 0;

    const Observables observables(chain, question.request.quantities, question.probes);
    amplitudes_.resize(static_cast<Index>(question.request.quantities.size()), size);
    Eigen::VectorXd mode(size);
    for (Index k = 0; k < size; ++k) {
      mode = solver.eigenvectors().col(k);
      if (mirrored) mode.reverseInPlace();
      mode = mode.cwiseProduct(root_weight) * mode.dot(start);
      const std::span<const double> probabilities(mode.data(), chain.size());
      const auto fluxes = exit_fluxes(chain, probabilities);
      observables.read(probabilities, {fluxes, fluxes}, &amplitudes_(0, k), 1);
    }
  }

  /// The errors are those of summing, and of the eigenvalues.
  Estimates evaluate() const {
    const Request& request = question_.request;
    Estimates estimates(request.quantities.size(), request.times.size());
    for (std::size_t j = 0; j < estimates.times; ++j) {
      for (Index k = 0; k < rates_.size(); ++k) add_mode(k, j, estimates);
      request.pulse();
    }
    for (std::size_t i = 0; i < estimates.values.size(); ++i) {
      const auto [kind, side] = request.quantities[i / estimates.times];
      if (kind == Kind::absorbed) estimates.values[i] += question_.chain.absorbed_at_start[side];
    }
    return estimates;
  }

 private:
  /// What is left of a mode after a time, and what it has lost.
  std::pair<double, double> left_and_lost(double rate, double time) const {
    const double step = question_.chain.time_step;
    if (question_.is_discrete && rate * step > 0.5) {
      const double left = std::pow(std::max(1 - rate * step, -1.0), std::round(time / step));
      return {left, 1 - left};
    }
    const double exponent =
        question_.is_discrete ? time / step * std::log1p(-rate * step) : -rate * time;
    return {std::exp(exponent), -std::expm1(exponent)};
  }

  void add_mode(Index k, std::size_t j, Estimates& estimates) const {
    const double time = question_.request.times[j];
    const double rate = rates_[k];
    const auto [left, lost] = left_and_lost(rate, time);
    const double before =
        question_.is_discrete ? left_and_lost(rate, time - question_.chain.time_step).first : left;
    const double integral = rate > 0 ? lost / rate : time;
    const bool is_exact = k == 0 && is_closed(question_.chain);
    for (Index q = 0; q < amplitudes_.rows(); ++q) {
      const Kind kind = question_.request.quantities[static_cast<std::size_t>(q)].kind;
      const double factor =
          kind == Kind::absorbed ? integral : (kind == Kind::flux ? before : left);
      const double exposure = is_exact ? 0 : (kind == Kind::absorbed ? integral : time);
      const double term = amplitudes_(q, k) * factor;
      const std::size_t i = static_cast<std::size_t>(q) * estimates.times + j;
      estimates.values[i] += term;
      estimates.errors[i] += unit_roundoff<double> * std::abs(term) * (32 + 4 * norm_ * exposure);
    }
  }

  const ChainQuestion& question_;
  double norm_;
  Eigen::VectorXd rates_;
  Eigen::MatrixXd amplitudes_;  ///< by quantity and mode
};

}  // namespace

Estimates by_spectrum(const ChainQuestion& question) {
  if (question.chain.size() > limits::spectral_sites) {
    refuse("--integrator spectral takes up to {} sites, and this chain has {}; use contour",
           limits::spectral_sites, question.chain.size());
  }
  Estimates estimates = Modes(question, false).evaluate();
  // The error of the eigenvectors shows in a second solution that rounds differently.
  const Estimates twin = Modes(question, true).evaluate();
  for (std::size_t i = 0; i < estimates.values.size(); ++i) {
    estimates.errors[i] += 8 * std::abs(estimates.values[i] - twin.values[i]);
  }
  return estimates;
}

}  // namespace skewdiff
