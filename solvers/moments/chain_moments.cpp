#include "solvers/moments/chain_moments.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/quantity.hpp"
#include "solvers/elements/two_port.hpp"
#include "solvers/moments/exit_time_rules.hpp"

namespace skewdiff {
namespace {

using Vector = std::vector<Extended>;

/// hᵀMρ for a diagonal M at the ends of bond i.
Extended form(const std::array<Extended, 2>& m, const Vector& h, const Vector& rho, std::size_t i) {
  return h[i] * m[0] * rho[i] + h[i + 1] * m[1] * rho[i + 1];
}

/// The chain's tridiagonal matrix A(s), factorised without a subtraction.
class Factorisation {
 public:
  explicit Factorisation(ChainBonds& bonds)
      : bonds_(bonds),
        inverse_pivots_(bonds.size() + 1),
        to_left_(bonds.size()),
        to_right_(bonds.size()) {}

  void set_frequency(double s) {
    bonds_.set_frequency(s);
    Extended beyond = 0;
    for (std::size_t i = 0; i < to_left_.size(); ++i) {
      const BondMatrix bond = bonds_.matrix_of(i);
      to_left_[i] = bond.to_left;
      to_right_[i] = bond.to_right;
      if (i > 0) inverse_pivots_[i] = 1 / (bond.left_self + beyond);
      beyond = i > 0 ? admittance(bond.determinant, bond.right_self, beyond, inverse_pivots_[i])
                     : bond.right_self;
    }
  }

  /// Turns sources into the densities ρ = A⁻¹ source, which are 0 outside.
  void solve(Vector& x) const { substitute(x, to_right_, to_left_); }

  void densities(Vector& rho) const {
    for (std::size_t node = 0; node < rho.size(); ++node) rho[node] = bonds_.start(node);
    solve(rho);
  }

  /// h = E[e^(−sT) · reward of the exit wall] from each node.
  void rewards(Vector& h, Extended left, Extended right) const {
    std::ranges::fill(h, 0);
    h[1] += left * to_left_.front();
    h[h.size() - 2] += right * to_right_.back();
    substitute(h, to_left_, to_right_);
    h.front() = left;
    h.back() = right;
  }

 private:
  void substitute(Vector& x, const Vector& forward, const Vector& backward) const {
    const std::size_t last = x.size() - 2;
    // Subnormal numbers are slow, and a ratio above ½ never rounds them down to 0.
    const auto flushed = [](Extended value) { return value < 1e-4900L ? 0 : value; };
    x.front() = x.back() = 0;
    for (std::size_t i = 1; i < last; ++i)
      x[i + 1] += flushed(forward[i] * inverse_pivots_[i] * x[i]);
    for (std::size_t i = last; i > 0; --i)
      x[i] = flushed((x[i] + backward[i] * x[i + 1]) * inverse_pivots_[i]);
  }

  ChainBonds& bonds_;
  Vector inverse_pivots_;
  Vector to_left_;
  Vector to_right_;
};

Extended mean_over_start(const ChainBonds& bonds, const Vector& h) {
  Extended sum = 0;
  for (std::size_t node = 0; node < h.size(); ++node) sum += bonds.start(node) * h[node];
  return sum;
}

}  // namespace

SummaryValues exit_moments(ChainBonds& bonds) {
  Factorisation matrix(bonds);
  matrix.set_frequency(0);
  const std::size_t nodes = bonds.size() + 1;
  Vector rho(nodes);
  matrix.densities(rho);
  // With F = E[e^(−sT); wall]:  −F′ = hᵀMρ  and  F″ = 2 hᵀM A⁻¹ Mρ − hᵀM′ρ.
  Vector first_moment(nodes);
  for (std::size_t i = 0; i < bonds.size(); ++i) {
    const auto m = bonds.matrix_of(i).mass;
    first_moment[i] += m[0] * rho[i];
    first_moment[i + 1] += m[1] * rho[i + 1];
  }
  matrix.solve(first_moment);

  SummaryValues summary;
  Vector occupation(bonds.layers());
  Vector h(nodes);
  for (const std::size_t side : both_sides) {
    WallSummary& wall = (side == left_side ? summary.left : summary.right).emplace();
    const BondMatrix last = bonds.matrix_of(side == left_side ? 0 : nodes - 2);
    if ((side == left_side ? last.to_left : last.to_right) == 0) continue;
    matrix.rewards(h, side == left_side ? 1 : 0, side == left_side ? 0 : 1);
    const Extended probability = mean_over_start(bonds, h);
    if (probability == 0) continue;
    Vector times(bonds.layers());
    Extended second_moment = 0;
    for (std::size_t i = 0; i < bonds.size(); ++i) {
      const BondMatrix bond = bonds.matrix_of(i);
      times[bond.layer] += form(bond.mass, h, rho, i);
      second_moment += 2 * form(bond.mass, h, first_moment, i) + form(bond.curvature, h, rho, i);
    }
    const Extended mean = std::accumulate(times.begin(), times.end(), Extended{0}) / probability;
    wall.probability = std::min(1.0, within_range(probability));
    wall.mean_time = within_range(mean);
    wall.time_variance = std::max(0.0, within_range(second_moment / probability - mean * mean));
    for (std::size_t layer = 0; layer < times.size(); ++layer) {
      wall.time_in_layer.push_back(within_range(times[layer] / probability));
      occupation[layer] += times[layer];
    }
  }
  const Extended total = std::accumulate(occupation.begin(), occupation.end(), Extended{0});
  summary.mean_time = within_range(total);
  for (const Extended time : occupation)
    summary.time_fraction.push_back(within_range(time / total));
  return summary;
}

double add_path_fractions(ChainBonds& bonds, SummaryValues& moments,
                          const std::function<void()>& pulse) {
  Extended second_moment = 0;
  for (const WallSummary& wall : {*moments.left, *moments.right}) {
    const Extended mean = wall.mean_time.value_or(0);
    second_moment += wall.probability * (wall.time_variance.value_or(0) + mean * mean);
  }
  const PathFractionRule rule(within_range(second_moment / *moments.mean_time));
  Vector fractions(bonds.layers());
  for (std::size_t layer = 0; layer < fractions.size(); ++layer)
    fractions[layer] = rule.sum_below(moments.time_fraction[layer] * *moments.mean_time);
  // A path that leaves at once has been in the layer at that wall only.
  const std::size_t nodes = bonds.size() + 1;
  fractions.front() += bonds.start(0);
  fractions.back() += bonds.start(nodes - 1);

  Factorisation matrix(bonds);
  Vector rho(nodes);
  Vector h(nodes);
  // What remains of Σφ above s is E[e^(−sT)].
  for (double k = 0, remainder = 1; remainder > 1e-17; ++k) {
    const double s = rule.node(k);
    matrix.set_frequency(s);
    matrix.densities(rho);
    matrix.rewards(h, 1, 1);
    for (std::size_t i = 0; i < bonds.size(); ++i) {
      const BondMatrix bond = bonds.matrix_of(i);
      fractions[bond.layer] += PathFractionRule::step * s * form(bond.mass, h, rho, i);
    }
    h.front() = h.back() = 0;
    remainder = within_range(mean_over_start(bonds, h));
    pulse();
  }
  const Extended total = std::accumulate(fractions.begin(), fractions.end(), Extended{0});
  for (const Extended fraction : fractions)
    moments.mean_path_fraction.push_back(within_range(fraction / total));
  return std::abs(within_range(total - 1));
}

}  // namespace skewdiff
