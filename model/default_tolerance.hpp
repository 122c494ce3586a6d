#pragma once

namespace skewdiff {

/// Time stepping pays for each digit, so a problem that changes in time has this default in place
/// of that of tolerance_of().
constexpr double changing_tolerance = 1e-6;

}  // namespace skewdiff
