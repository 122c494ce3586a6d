#pragma once

#include "support/compare.hpp"

/// Walkers against exact laws. Every comparison has a false-alarm rate of at most about 1e-7.
namespace skewdiff::testing {

/// The Dvoretzky–Kiefer–Wolfowitz bound on the error of a cumulative distribution.
inline double dkw_bound(double walkers) { return std::sqrt(std::log(2 / 1e-7) / (2 * walkers)); }

/// Holds each column that has a standard error to the exact one, within 5.5 of these and `bias`.
inline void check_within_noise(const Table& measured, const Table& exact, double bias = 0) {
  std::size_t compared = 0;
  for (const Column& column : measured.columns) {
    if (!measured.has(column.name + "_se") || !exact.has(column.name)) continue;
    for (std::size_t i = 0; i < measured.rows(); ++i, ++compared) {
      CAPTURE(column.name, i);
      const double allowed = 5.5 * measured[column.name + "_se"][i] + bias + 1e-7;
      CHECK_THAT(column.values[i], WithinAbs(exact[column.name][i], allowed));
    }
  }
  CHECK(compared > 0);
}

/// A lattice's own law, and the continuum for the other walkers.
inline Options law_of(const Options& options) {
  return {.model = is_lattice(options.model) ? options.model : Model::continuum,
          .clock = options.clock,
          .columns = options.columns};
}

inline void check_curves(const Problem& problem, const std::vector<double>& times, Options options,
                         double bias = 0) {
  options.seed = 1;
  check_within_noise(curves(problem, times, options), curves(problem, times, law_of(options)),
                     bias);
}

inline void check_summary(const Problem& problem, Options options) {
  options.seed = 1;
  check_within_noise(to_table(summary(problem, options)),
                     to_table(summary(problem, law_of(options))));
}

}  // namespace skewdiff::testing
