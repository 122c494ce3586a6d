#pragma once

#include "validation/experiment.hpp"

namespace skewdiff {

/// Fits α and the time scale. If the report is a failure, also tries every single change, and names
/// those after which the data pass.
void diagnose(const Experiment& experiment, CheckReport& report);

/// "Itô", "Stratonovich", "isothermal", or "α = 0.3".
std::string calculus_name(double alpha);

}  // namespace skewdiff
