#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "solvers/numerics/complex.hpp"

namespace skewdiff {

inline constexpr std::size_t most_contour_nodes = 128;

/// Rows of numbers, `stride` apart.
struct TermRows {
  std::span<const Complex<double>> values;
  std::size_t stride;
};

/// Adds Im Σ_k row_i[k] e^(nodes[k] t_j) to sums[i · stride + j], for each row of the terms. Nodes
/// run leftward and times rise; a term with Re(s t) < −cutoff is left out.
void add_contour_sums(std::span<const Complex<double>> nodes, TermRows terms,
                      std::span<const double> times, double cutoff, double* sums,
                      std::size_t stride);

/// Sets values[j] to e^(s t_j).
void exponentials(const Complex<double>& s, std::span<const double> times, Complex<double>* values);

inline constexpr std::size_t nodes_per_block = 8;

struct NodeBlock {
  std::array<double, nodes_per_block> re{};
  std::array<double, nodes_per_block> im{};
};

struct FalloffBlock {
  NodeBlock root;
  NodeBlock left;
  std::array<double, nodes_per_block> lost_re{};

  Falloff<double> operator[](std::size_t k) const {
    return {{root.re[k], root.im[k]}, {{left.re[k], left.im[k]}, {lost_re[k], -left.im[k]}}};
  }
};

/// falloff(s · crossing_time) at each node.
void falloffs(const NodeBlock& nodes, double crossing_time, FalloffBlock& results);

}  // namespace skewdiff
