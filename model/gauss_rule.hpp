#pragma once

#include <array>
#include <cstddef>

namespace skewdiff {

/// The Gauss–Legendre rule on [0, 1], which is exact for polynomials of degree below 2n.
template <std::size_t n>
struct GaussLegendre {
  static constexpr std::size_t size = n;
  using Values = std::array<double, n>;

  Values node{};
  Values weight{};
  Values barycentric{};  ///< 1/Π(node_j − node_k) over k ≠ j

  constexpr GaussLegendre() {
    for (std::size_t k = 0; k < n; ++k) {
      // Newton's method on P_n from above all its roots, with the roots found so far divided out,
      // falls monotonically onto the next one.
      long double z = 1;
      long double slope = 0;
      for (int step = 0; step < 60; ++step) {
        long double before = 0;
        long double value = 1;
        slope = 0;
        for (std::size_t m = 1; m <= n; ++m) {
          slope = m * value + z * slope;
          const long double next = ((2 * m - 1) * z * value - (m - 1) * before) / m;
          before = value;
          value = next;
        }
        long double found = 0;
        for (std::size_t j = 0; j < k; ++j) found += 1 / (z - (1 - 2.0L * node[j]));
        z -= value / (slope - value * found);
      }
      node[k] = static_cast<double>((1 - z) / 2);
      weight[k] = static_cast<double>(1 / ((1 - z * z) * slope * slope));
    }
    for (std::size_t j = 0; j < n; ++j) {
      long double product = 1;
      for (std::size_t k = 0; k < n; ++k) {
        if (k != j) product *= static_cast<long double>(node[j]) - node[k];
      }
      barycentric[j] = static_cast<double>(1 / product);
    }
  }

  /// The polynomial through the nodes that is 1 at node j and 0 at the others.
  constexpr double basis(std::size_t j, double u) const {
    long double product = barycentric[j];
    for (std::size_t k = 0; k < size; ++k) {
      if (k != j) product *= static_cast<long double>(u) - node[k];
    }
    return static_cast<double>(product);
  }

  /// The polynomial through the values at the nodes, at several places at once. This is Lagrange's
  /// form Σ_j barycentric_j value_j Π_{k≠j} (u − node_k), nested so that it needs no division.
  template <std::size_t count>
  std::array<double, count> interpolate(const Values& values,
                                        const std::array<double, count>& u) const {
    // Taking out a level keeps a constant exact.
    const double level = values[size / 2];
    std::array<double, count> sum{};
    std::array<double, count> product{};
    product.fill(1);
    for (std::size_t k = 0; k < size; ++k) {
      const double term = barycentric[k] * (values[k] - level);
      for (std::size_t i = 0; i < count; ++i) {
        sum[i] = sum[i] * (u[i] - node[k]) + term * product[i];
        product[i] *= u[i] - node[k];
      }
    }
    for (double& value : sum) value += level;
    return sum;
  }

  /// Row i holds the weights of the integral from 0 to node i.
  constexpr std::array<Values, size> partial_weights() const {
    std::array<Values, size> rows{};
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        for (std::size_t k = 0; k < size; ++k) {
          rows[i][j] += node[i] * weight[k] * basis(j, node[i] * node[k]);
        }
      }
    }
    return rows;
  }

  /// Row i holds the weights of the derivative at node i.
  constexpr std::array<Values, size> derivative_weights() const {
    std::array<Values, size> rows{};
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) {
        if (j == i) continue;
        rows[i][j] = barycentric[j] / barycentric[i] / (node[i] - node[j]);
        rows[i][i] -= rows[i][j];
      }
    }
    return rows;
  }
};

template <std::size_t n>
inline constexpr GaussLegendre<n> gauss_legendre{};

/// The rule that reaches rounding between the breaks of a medium.
using GaussRule = GaussLegendre<6>;
inline constexpr const GaussRule& gauss = gauss_legendre<6>;

template <class Function>
double gauss_integral(Function function, double from, double to) {
  double sum = 0;
  for (std::size_t k = 0; k < GaussRule::size; ++k) {
    sum += gauss.weight[k] * function(from + gauss.node[k] * (to - from));
  }
  return sum * (to - from);
}

}  // namespace skewdiff
