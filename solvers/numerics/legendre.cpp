#include "solvers/numerics/legendre.hpp"

#include <cmath>
#include <numbers>
#include <utility>

namespace skewdiff {
namespace {

struct LegendreValue {
  double value;
  double slope;
};

/// P_n and P_n′, by (k + 1) P_(k+1) = (2k + 1) ξ P_k − k P_(k−1) and P′_(k+1) = ξ P_k′ + (k + 1)
/// P_k.
LegendreValue legendre_with_slope(double degree, double xi) {
  double before = 0;
  LegendreValue now{1, 0};
  for (double k = 0; k < degree; ++k) {
    now.slope = xi * now.slope + (k + 1) * now.value;
    before = std::exchange(now.value, ((2 * k + 1) * xi * now.value - k * before) / (k + 1));
  }
  return now;
}

/// Newton's method, from a guess that is close. `correction` gives f/f′.
template <class Correction>
double polished_node(double xi, Correction correction) {
  for (double change = 1; std::abs(change) > 1e-11; xi -= change) change = correction(xi);
  return xi;
}

}  // namespace

void legendre_values(double xi, std::span<double> values) {
  double before = 0;
  double now = 1;
  double k = 0;
  for (double& value : values) {
    value = now;
    before = std::exchange(now, xi * now + (xi * now - before) * (k / (k + 1)));
    ++k;
  }
}

NodalRule NodalRule::gauss(std::size_t size) {
  const auto n = static_cast<double>(size);
  std::vector<double> nodes(size);
  std::vector<double> weights(size);
  for (std::size_t i = 0; 2 * i < size; ++i) {
    const double guess = -std::cos(std::numbers::pi * (static_cast<double>(i) + 0.75) / (n + 0.5));
    const double xi = polished_node(guess, [&](double x) {
      const auto [value, slope] = legendre_with_slope(n, x);
      return value / slope;
    });
    nodes[i] = xi;
    nodes[size - 1 - i] = -xi;
    const double slope = legendre_with_slope(n, xi).slope;
    weights[i] = weights[size - 1 - i] = 2 / ((1 - xi * xi) * slope * slope);
  }
  return {std::move(nodes), std::move(weights)};
}

NodalRule NodalRule::radau(std::size_t size) {
  const auto n = static_cast<double>(size);
  std::vector<double> nodes(size);
  std::vector<double> weights(size);
  for (std::size_t i = 0; i < size; ++i) {
    // The nodes are the zeros of P_n − P_(n−1).
    const double angle = std::numbers::pi * (static_cast<double>(i) + 0.75) / n;
    const double xi = i + 1 == size ? 1 : polished_node(-std::cos(angle), [&](double x) {
      const LegendreValue high = legendre_with_slope(n, x);
      const LegendreValue low = legendre_with_slope(n - 1, x);
      return (high.value - low.value) / (high.slope - low.slope);
    });
    nodes[i] = xi;
    weights[i] = (1 + xi) / std::pow(n * legendre_with_slope(n - 1, xi).value, 2);
  }
  return {std::move(nodes), std::move(weights)};
}

NodalRule NodalRule::lobatto(std::size_t size) {
  const auto n = static_cast<double>(size - 1);
  std::vector<double> nodes(size);
  std::vector<double> weights(size);
  for (std::size_t i = 0; 2 * i < size; ++i) {
    // The nodes are the zeros of (1 − ξ²) P_n′, whose slope is −n (n + 1) P_n.
    const double guess = -std::cos(std::numbers::pi * static_cast<double>(i) / n);
    const double xi = i == 0 ? -1 : polished_node(guess, [&](double x) {
      const auto [value, slope] = legendre_with_slope(n, x);
      return (x * x - 1) * slope / (n * (n + 1) * value);
    });
    nodes[i] = xi;
    nodes[size - 1 - i] = -xi;
    const double value = legendre_with_slope(n, xi).value;
    weights[i] = weights[size - 1 - i] = 2 / (n * (n + 1) * value * value);
  }
  return {std::move(nodes), std::move(weights)};
}

NodalRule::NodalRule(std::vector<double> nodes, std::vector<double> weights)
    : nodes_(std::move(nodes)),
      weights_(std::move(weights)),
      barycentric_(size(), 1),
      derivatives_(size() * size()) {
  for (std::size_t j = 0; j < size(); ++j) {
    for (std::size_t k = 0; k < size(); ++k) {
      if (k != j) barycentric_[j] /= nodes_[j] - nodes_[k];
    }
  }
  // The diagonal makes each row add up to 0, so that a constant has no slope.
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < size(); ++j) {
      if (j == i) continue;
      const double entry = barycentric_[j] / (barycentric_[i] * (nodes_[i] - nodes_[j]));
      derivatives_[i * size() + j] = entry;
      derivatives_[i * size() + i] -= entry;
    }
  }
}

double NodalRule::legendre_weight(std::size_t degree, std::size_t j) const {
  // Each rule keeps the P_k below its size orthogonal, though Lobatto's changes the last one's
  // norm.
  const auto k = static_cast<double>(degree);
  const bool is_aliased = nodes_.front() == -1 && degree + 1 == size();
  return weights_[j] * legendre_with_slope(k, nodes_[j]).value * (is_aliased ? k / 2 : k + 0.5);
}

void NodalRule::basis(double xi, std::span<double> values) const {
  // ℓ_j is the product of the factors before j and of those after it, which needs no division.
  double product = 1;
  for (std::size_t j = 0; j < size(); ++j) {
    values[j] = barycentric_[j] * product;
    product *= xi - nodes_[j];
  }
  product = 1;
  for (std::size_t j = size(); j-- > 0;) {
    values[j] *= product;
    product *= xi - nodes_[j];
  }
}

double NodalRule::interpolate(std::span<const double> values, double xi) const {
  double sum = 0;
  double product = 1;
  for (std::size_t j = 0; j < size(); ++j) {
    sum = sum * (xi - nodes_[j]) + barycentric_[j] * values[j] * product;
    product *= xi - nodes_[j];
  }
  return sum;
}

double NodalRule::slope(std::span<const double> values, std::size_t i) const {
  double sum = 0;
  for (std::size_t j = 0; j < size(); ++j) sum += derivative(i, j) * (values[j] - values[i]);
  return sum;
}

}  // namespace skewdiff
