#pragma once

#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/validation/fit.hpp>

#include "io/figure.hpp"
#include "io/json_writer.hpp"

namespace skewdiff {

// Options stand under the names of their flags.
JsonObject describe(const CheckOptions& options);
JsonObject describe(const DataOptions& options);
JsonObject describe(const CheckReport& report);
JsonObject describe(const FitReport& report);
std::vector<JsonObject> describe_tests(const CheckReport& report);

/// The data against the exact curves, each above its residuals. The worst comes first, under the
/// verdict.
Figure figure_of(const CheckReport& report);
Figure figure_of(const FitReport& report);

/// One row for each test, or for each free key.
std::string to_csv(const CheckReport& report);
std::string to_csv(const FitReport& report);

/// The one with the least p-value, and among equal ones the largest departure for its spread.
const CheckTest& worst_test(const CheckReport& report);

/// The significant digits that tell an estimate from the ends of its interval, and at least
/// `fewest`.
int digits_of(const Fit& fit, int fewest);

}  // namespace skewdiff
