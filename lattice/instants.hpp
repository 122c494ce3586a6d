#pragma once

#include <skewdiff/model/problem.hpp>
#include <vector>

#include "model/medium.hpp"
#include "model/refuse.hpp"

/// The times at which to look at a medium that changes.
namespace skewdiff {

/// Times from `from` to `to` between which the coefficients and the walls change smoothly, as far
/// as their courses at 9 places in each layer show. They include jumps and the rows of tables.
std::vector<double> smooth_spans(const Problem& problem, double from, double to);

/// Up to a hundred times from 0 to `last` that show what the medium goes through.
std::vector<double> typical_instants(const Problem& problem, double last);

/// Calls `use` with the steady medium of an instant. A refusal says which instant it was.
template <class Use>
auto at_instant(const Problem& problem, double t, Use use) {
  const Problem instant = at_time(problem, t);
  try {
    return use(Medium(instant));
  } catch (const InputError& error) {
    if (!problem.changes_in_time()) throw;
    refuse("at t = {:.6g}, {}", t, error.what());
  }
}

}  // namespace skewdiff
