#pragma once

#include <functional>

#include "validation/exact_law.hpp"
#include "validation/statistics.hpp"

namespace skewdiff {

/// What samples say about any law, for finding the cause of a failure.
struct Evidence {
  /// The deviance of the samples, in a few dozen bins, under a law.
  std::function<double(const ExactLaw&)> misfit{};
  /// The same if the samples mean left by right. Empty for positions.
  std::function<double(const ExactLaw&)> swapped_misfit{};
  double cells = 0;  ///< about the misfit of a right law

  double time_ratio = 1;  ///< a first guess at the time scale
  double time_step = 0;   ///< that all times seem to be multiples of; 0 if none

  std::string caveat{};  ///< what a pass leaves open
  std::string hint{};    ///< what a failure should also mention
};

// Each adds its tests to the family.
Evidence test_exits(const ExactLaw& law, const std::vector<double>& times,
                    const std::vector<double>& walls, TestFamily& family);
Evidence test_positions(const ExactLaw& law, const std::vector<double>& times,
                        const std::vector<double>& places, TestFamily& family);

/// Fits α and the time scale and, if the report is a failure, finds its cause.
void diagnose(const ExactLaw& law, const Evidence& evidence, const CheckOptions& options,
              CheckReport& report);

}  // namespace skewdiff
