#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/lattice/chain.hpp>
#include <span>
#include <vector>

#include "solvers/request.hpp"

namespace skewdiff {

/// A density is a site's probability times a weight.
struct Probe {
  std::size_t site = 0;
  double weight = 0;
};

/// How masses and densities follow from a chain's probabilities. The sites are grouped in runs
/// that count alike, and each quantity is a weighted sum of the runs' totals.
class Observables {
 public:
  struct Term {
    std::size_t run;
    double weight;
  };

  /// A density's index is into `probes`.
  Observables(const Chain& chain, std::span<const Quantity> quantities,
              std::span<const Probe> probes);

  /// The site after the last one of each run. Empty if only the walls are asked about.
  const std::vector<std::size_t>& run_ends() const { return run_ends_; }

  /// Empty for a quantity at a wall.
  std::span<const Term> terms(std::size_t quantity) const {
    return std::span(terms_).subspan(first_term_[quantity],
                                     first_term_[quantity + 1] - first_term_[quantity]);
  }

  /// What has crossed each wall: per unit time, and in all.
  struct Exits {
    std::array<double, 2> flux{};
    std::array<double, 2> absorbed{};
  };

  /// Sets values[q · stride] for each quantity q.
  void read(std::span<const double> probabilities, const Exits& exits, double* values,
            std::size_t stride) const;

 private:
  void plan_densities(const Chain& chain, std::span<const Probe> probes);
  void plan_masses(const Chain& chain);

  std::span<const Quantity> quantities_;
  std::vector<std::size_t> run_ends_;
  std::vector<Term> terms_;
  std::vector<std::size_t> first_term_{0};
};

/// Q p at the walls.
std::array<double, 2> exit_fluxes(const Chain& chain, std::span<const double> probabilities);

}  // namespace skewdiff
