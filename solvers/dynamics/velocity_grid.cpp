#include "solvers/dynamics/velocity_grid.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "solvers/numerics/legendre.hpp"

namespace skewdiff {
namespace {

/// The edges of the elements for v > 0. The first element reaches from −edges[0] to edges[0].
std::vector<double> velocity_edges(int level, double spread) {
  std::vector<double> edges{0.4, 1, 2, 3.4, 5.5 + 0.25 * level};
  for (int k = 0; k <= (level + 1) / 2; ++k) edges.push_back(0.13 / std::pow(3, k));
  for (double gap = 1.5 * std::max(spread, 0.02); gap < 0.55; gap *= 2)
    edges.insert(edges.end(), {1 - gap, 1 + gap});
  std::ranges::sort(edges);
  return edges;
}

}  // namespace

VelocityGrid::VelocityGrid(int level, double spread) {
  const std::vector<double> edges = velocity_edges(level, spread);
  const NodalRule central = NodalRule::lobatto(4);
  const NodalRule outer = NodalRule::lobatto(5 + static_cast<std::size_t>(level));
  const Eigen::Index half = 2 + (std::ssize(edges) - 1) * (std::ssize(outer) - 1);

  // The weak form ∫ M u′ w′ dv and the weights, over the whole grid.
  Eigen::MatrixXd stiffness = Eigen::MatrixXd::Zero(2 * half, 2 * half);
  Eigen::VectorXd weight = Eigen::VectorXd::Zero(2 * half);
  Eigen::VectorXd velocity(2 * half);
  Eigen::Index first = 0;
  const auto add_element = [&](const NodalRule& rule, double from, double to) {
    const auto node = [&](std::size_t i) { return first + static_cast<Eigen::Index>(i); };
    const double radius = (to - from) / 2;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const double v = velocity[node(q)] = std::lerp(from, to, (1 + rule.node(q)) / 2);
      const double share = rule.weight(q) * radius * std::exp(-v * v / 2);
      weight[node(q)] += share;
      for (std::size_t i = 0; i < rule.size(); ++i) {
        for (std::size_t j = 0; j < rule.size(); ++j) {
          stiffness(node(i), node(j)) +=
              share * rule.derivative(q, i) * rule.derivative(q, j) / (radius * radius);
        }
      }
    }
    first = node(rule.size() - 1);
  };
  for (std::size_t i = edges.size(); i-- > 1;) add_element(outer, -edges[i], -edges[i - 1]);
  add_element(central, -edges[0], edges[0]);
  for (std::size_t i = 1; i < edges.size(); ++i) add_element(outer, edges[i - 1], edges[i]);

  speed = velocity.tail(half);
  root_weight = (weight.tail(half) / weight.sum()).cwiseSqrt();
  even_collisions.resize(half, half);
  odd_collisions.resize(half, half);
  for (Eigen::Index i = 0; i < half; ++i) {
    if (speed[i] == 1) thermal = i;
    for (Eigen::Index j = 0; j < half; ++j) {
      const double scale = std::sqrt(weight[half + i] * weight[half + j]);
      const double same = stiffness(half + i, half + j) / scale;
      const double opposite = stiffness(half + i, half - 1 - j) / scale;
      even_collisions(i, j) = same + opposite;
      odd_collisions(i, j) = same - opposite;
    }
  }
}

}  // namespace skewdiff
