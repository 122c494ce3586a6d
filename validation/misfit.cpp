#include "validation/misfit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace skewdiff {

void Misfit::add_residual(double residual, double weight) {
  deviance += weight * residual * residual;
  terms.push_back(residual);
  weights.push_back(weight);
}

void Misfit::add_log(double log_probability, double count) {
  is_squares = false;
  deviance -= 2 * count * log_probability;
  terms.push_back(log_probability);
  weights.push_back(count);
}

void Misfit::add_counts(std::span<const double> counts, std::span<const double> probabilities,
                        double weight) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  for (std::size_t k = 0; k < counts.size(); ++k) {
    // The floor is smooth, and far under the law's error.
    const double expected = total * (std::max(probabilities[k], 0.0) + 1e-12);
    const double half =
        expected - counts[k] + (counts[k] > 0 ? counts[k] * std::log(counts[k] / expected) : 0);
    add_residual(std::copysign(std::sqrt(2 * std::max(half, 0.0)), counts[k] - expected), weight);
  }
}

void Misfit::append(const Misfit& more) {
  for (Unweighted residuals : more.unweighted) {
    residuals.first += terms.size();
    unweighted.push_back(std::move(residuals));
  }
  deviance += more.deviance;
  terms.insert(terms.end(), more.terms.begin(), more.terms.end());
  weights.insert(weights.end(), more.weights.begin(), more.weights.end());
  is_squares = is_squares && more.is_squares;
  extrapolated += more.extrapolated;
}

}  // namespace skewdiff
