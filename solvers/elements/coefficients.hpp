#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>

#include "model/gauss_rule.hpp"
#include "model/medium.hpp"

namespace skewdiff {

/// A part of a segment, within which the start's density is either everywhere or nowhere.
struct SmoothRegion {
  const Medium* medium;
  const Segment* segment;
  bool holds_start;
  double centre;  ///< of the moments

  const Layer& layer() const { return medium->layer_of(*segment); }
  bool is_loaded() const {
    return holds_start || !layer().initial.is_zero() || !layer().source.is_zero();
  }
};

/// The equation on a piece at its Gauss points, in z = (x − from)/length. With J the whole flux,
///
///     c′ = (ln w)′ c − J/conductance,     J′ = −(s + decay) · capacity · c + load.
template <std::size_t n>
struct Coefficients {
  using Values = std::array<double, n>;

  Values conductance{};  ///< A D/length
  Values capacity{};     ///< A · length
  Values decay{};
  Values local_log_weight{};      ///< ln w but for the drift, from 0 at z = 0
  Values peclet{};                ///< v · length/D, which is the rest of (ln w)′
  Values offset{};                ///< x − centre
  std::array<Values, 2> loads{};  ///< the initial amount and the source, per unit z
  double log_gain = 0;            ///< ln w at z = 1

  Coefficients(const SmoothRegion& region, double from, double to) {
    const Layer& layer = region.layer();
    const double length = to - from;
    std::array<double, n + 2> x{};
    for (std::size_t k = 0; k < n; ++k) x[k] = from + gauss_legendre<n>.node[k] * length;
    x[n] = from;
    x[n + 1] = to;
    std::array<double, n + 2> d{};
    std::array<double, n + 2> u{};
    layer.diffusivity.evaluate(x, 0, d);
    layer.potential.evaluate(x, 0, u);
    const auto inner = std::span(x).first(n);
    layer.drift.evaluate(inner, 0, peclet);
    layer.decay.evaluate(inner, 0, decay);
    (region.holds_start ? *region.medium->problem().start.density : layer.initial)
        .evaluate(inner, 0, loads[0]);
    layer.source.evaluate(inner, 0, loads[1]);

    const double power = layer.diffusivity.is_constant() ? 0 : region.medium->problem().alpha - 1;
    const auto log_weight = [&](std::size_t k) {
      return (power == 0 ? 0 : power * std::log(d[k] / d[n])) - (u[k] - u[n]);
    };
    log_gain = log_weight(n + 1);
    for (std::size_t k = 0; k < n; ++k) {
      const double area = region.medium->area(x[k]);
      conductance[k] = area * d[k] / length;
      capacity[k] = area * length;
      local_log_weight[k] = log_weight(k);
      peclet[k] *= length / d[k];
      offset[k] = (from - region.centre) + gauss_legendre<n>.node[k] * length;
      loads[0][k] *= region.holds_start ? length / region.medium->start_total() : capacity[k];
      loads[1][k] *= capacity[k];
      log_gain += gauss_legendre<n>.weight[k] * peclet[k];
    }
  }

  /// φ · capacity at a point, for each Integral.
  std::array<double, 4> integrands(std::size_t k) const {
    return {capacity[k], capacity[k] * decay[k], capacity[k] * offset[k],
            capacity[k] * offset[k] * offset[k]};
  }
};

/// A matrix by columns, so that its product with a vector runs along memory.
template <std::size_t n>
struct NodeMatrix {
  std::array<std::array<double, n>, n> columns{};

  explicit constexpr NodeMatrix(const std::array<std::array<double, n>, n>& rows) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) columns[j][i] = rows[i][j];
    }
  }

  template <class Number>
  std::array<Number, n> operator*(const std::array<Number, n>& values) const {
    std::array<Number, n> product{};
    for (std::size_t j = 0; j < n; ++j) {
      for (std::size_t i = 0; i < n; ++i) product[i] = product[i] + values[j] * columns[j][i];
    }
    return product;
  }
};

/// From values at the Gauss points to their integral from 0, and to their derivative, there.
template <std::size_t n>
inline constexpr NodeMatrix<n> running_integral{gauss_legendre<n>.partial_weights()};
template <std::size_t n>
inline constexpr NodeMatrix<n> derivative_at_nodes{gauss_legendre<n>.derivative_weights()};

template <class Number, std::size_t n>
Number weighted_sum(const std::array<double, n>& weights, const std::array<Number, n>& values) {
  Number sum{};
  for (std::size_t k = 0; k < n; ++k) sum = sum + values[k] * weights[k];
  return sum;
}

}  // namespace skewdiff
