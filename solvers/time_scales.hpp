#pragma once

#include "model/medium.hpp"

namespace skewdiff {

/// A time before which few particles have left: a fiftieth of (∫ dx/√D)² to the nearest exit.
double earliest_exit(const Medium& medium);

}  // namespace skewdiff
