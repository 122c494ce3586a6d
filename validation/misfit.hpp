#pragma once

#include <span>
#include <string>
#include <vector>

namespace skewdiff {

/// How badly a law fits some data: −2 ln L, or χ², with the terms that it is made of. Their
/// derivatives give the information matrix, Σ weight · ∂term ∂termᵀ.
struct Misfit {
  /// Residuals whose scatter is unknown. They count only once it has been estimated.
  struct Unweighted {
    std::string column;
    std::size_t first;  ///< among the terms
    std::size_t count;
    double peak;  ///< of the data
  };

  double deviance = 0;
  std::vector<double> terms{};
  std::vector<double> weights{};
  bool is_squares = true;  ///< the terms are residuals, and not logarithms of probabilities
  std::vector<Unweighted> unweighted{};
  double extrapolated = 0;  ///< how many data lie so far out that the law gives them 0

  void add_residual(double residual, double weight = 1);
  void add_log(double log_probability, double count);

  /// Adds the deviance of counts in bins, 2 Σ [n ln(n/m) − n + m] with m = N · probability, as the
  /// squares of its residuals. It is about χ² with one degree less than there are bins.
  void add_counts(std::span<const double> counts, std::span<const double> probabilities,
                  double weight = 1);

  void append(const Misfit& more);
};

}  // namespace skewdiff
