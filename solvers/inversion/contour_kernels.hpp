#pragma once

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
void real_exponentials(double s, std::span<const double> times, double* values);

}  // namespace skewdiff
