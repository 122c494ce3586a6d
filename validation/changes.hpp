#pragma once

#include <functional>
#include <string>
#include <vector>

#include "validation/estimation/coordinate.hpp"
#include "validation/experiment.hpp"

/// The single changes that a diagnosis tries.
namespace skewdiff {

struct Change {
  std::string key;  ///< as in Cause
  std::function<void(Hypothesis&, double value)> apply;
  std::function<std::string(const Fit&)> describe;

  /// The value is searched for from this guess, or else it is the best of `choices`.
  std::optional<Coordinate> coordinate{};
  double guess = 0;
  std::vector<double> choices{};

  bool is_factor = false;
  /// As in Search. A factor of 400 covers a bug, and beyond it a law gets dear.
  double reach = 6;
};

Change calculus_change(const Experiment& experiment);
Change time_scale_change(const Experiment& experiment);
/// The same from the guess that the data span the problem's own times, if that is far from what was
/// stated. Around a wrong unit the misfit is flat, and shows no way.
std::optional<Change> time_unit_change(const Experiment& experiment);

/// Ways to move the walls, the simplest first. The value is their mean distance outward.
std::vector<Change> wall_changes(const Experiment& experiment);

/// Euler's method at a finite step in place of the continuum, or another step for it. `wall_offset`
/// is the best fit of that, or 0. Only a step that the times show is tried, unless it
/// `is_worth_search`.
std::vector<Change> time_step_changes(const Experiment& experiment, double wall_offset,
                                      bool is_worth_search);

struct ChangeList {
  std::vector<Change> changes;
  std::string omitted;  ///< a sentence, if the problem has too many keys to try
};

/// All others: the clock's offset, the labels, repeated walkers and the keys of the problem.
ChangeList other_changes(const Experiment& experiment);

}  // namespace skewdiff
