#pragma once

#include <array>
#include <cstddef>

namespace skewdiff {

/// The six-point Gauss–Legendre rule on [0, 1].
struct GaussRule {
  static constexpr std::size_t size = 6;
  using Values = std::array<double, size>;

  Values node{};
  Values weight{};

  /// The polynomial through the nodes that is 1 at node j and 0 at the others.
  constexpr double basis(std::size_t j, double u) const {
    double product = 1;
    for (std::size_t k = 0; k < size; ++k) {
      if (k != j) product *= (u - node[k]) / (node[j] - node[k]);
    }
    return product;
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
};

inline constexpr GaussRule gauss{
    {0.03376524289842398609, 0.16939530676686774317, 0.38069040695840154568, 0.61930959304159845432,
     0.83060469323313225683, 0.96623475710157601391},
    {0.08566224618958517252, 0.18038078652406930378, 0.23395696728634552369, 0.23395696728634552369,
     0.18038078652406930378, 0.08566224618958517252}};

template <class Function>
double gauss_integral(Function function, double from, double to) {
  double sum = 0;
  for (std::size_t k = 0; k < GaussRule::size; ++k) {
    sum += gauss.weight[k] * function(from + gauss.node[k] * (to - from));
  }
  return sum * (to - from);
}

}  // namespace skewdiff
