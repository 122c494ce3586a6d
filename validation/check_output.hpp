#pragma once

#include <skewdiff/validation/check.hpp>

#include "io/figure.hpp"
#include "io/json_writer.hpp"

namespace skewdiff {

JsonObject describe(const CheckOptions& options);
JsonObject describe(const CheckReport& report);

/// The samples against the exact curves, each above its residuals.
Figure figure_of(const CheckReport& report);

/// One row for each test.
std::string to_csv(const CheckReport& report);

}  // namespace skewdiff
