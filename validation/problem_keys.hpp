#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "validation/estimation/coordinate.hpp"
#include "validation/experiment.hpp"

/// What `fit` and the diagnosis know of a problem's keys: their values, sizes and bounds.
namespace skewdiff {

/// A number in a built problem.
struct ProblemKey {
  std::string key;
  double value;
  std::function<void(Problem&, double)> set;
  bool is_factor = false;  ///< the key holds a profile, which the value multiplies
};

/// Those of the problem as a whole, and those of one layer or membrane, counted from 0.
std::vector<ProblemKey> general_keys(const Problem& problem);
std::vector<ProblemKey> layer_keys(const Problem& problem, std::size_t layer);
std::vector<ProblemKey> membrane_keys(const Problem& problem, std::size_t membrane);

/// How to search for a key, "time_scale" or "time_offset", from a first guess. `guess` is replaced
/// if no search could begin there, as with a delay that is longer than the earliest exit.
Coordinate coordinate_for(std::string_view key, double& guess, const Experiment& experiment);

/// The length over which diffusion acts in a layer: its width, or if that is infinite, the distance
/// that walkers have gone in the data's time.
double layer_length(const Layer& layer, const Experiment& experiment);

/// The present value of a key that `fit` is to free. Refuses one that is no number of the problem.
double first_guess(const std::string& key, const Experiment& experiment);

}  // namespace skewdiff
