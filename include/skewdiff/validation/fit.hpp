#pragma once

#include <iosfwd>
#include <limits>
#include <optional>
#include <skewdiff/validation/check.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// A numeric key of the problem, "time_offset" or "time_scale". Its present value is the first
/// guess. Bounds that follow from its meaning need not be given.
struct FreeKey {
  std::string key;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

/// From "KEY" or "KEY=LOW:HIGH", where either bound may be left out.
FreeKey parse_free_key(std::string_view text);

struct FittedParameter {
  std::string key;
  double value = 0;
  double standard_error = 0;  ///< from the curvature of the likelihood; infinite if it is flat
  /// The 95 % profile-likelihood interval. An end that the data do not set is the key's bound.
  double low = 0;
  double high = 0;
  bool is_on_bound = false;
  bool is_identified = true;  ///< false if other values, with other keys changed, fit as well
};

struct FitReport {
  ProblemFile problem;  ///< with the fitted values
  std::vector<FittedParameter> parameters{};
  std::vector<std::vector<double>> correlation{};

  std::optional<double> log_likelihood{};  ///< for samples; densities are per unit of the data
  std::optional<double> chi_square{};      ///< for curves and profiles
  std::size_t samples = 0;
  /// The standard deviation that was estimated for each column without standard errors.
  std::vector<std::pair<std::string, double>> noise{};
  /// If `calculus` is free: the named calculi that lie outside its interval.
  std::optional<std::vector<std::string>> excluded_calculi{};

  /// The tests of `check` at the optimum, without a diagnosis. Empty if the data are too thin.
  std::optional<CheckReport> verdict{};
  std::size_t evaluations = 0;  ///< of the likelihood
  Diagnostics diagnostics{};

  /// Throws InputError if the key was not free.
  const FittedParameter& operator[](std::string_view key) const;
};

/// Maximum likelihood for exits, positions, trajectories and histograms, and least squares for
/// curves and profiles. The data are as for check(), but positions with a column `walker` are
/// trajectories. Throws InputError for bad input, and AccuracyError if the search does not
/// converge.
FitReport fit(const ProblemFile& problem, const Table& data, const std::vector<FreeKey>& free,
              const CheckOptions& options = {});

/// The report as `skewdiff fit` prints it.
std::string to_string(const FitReport& report);
std::ostream& operator<<(std::ostream& stream, const FitReport& report);

}  // namespace skewdiff
