#include "validation/changes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <skewdiff/query/questions.hpp>

#include "io/problem_numbers.hpp"
#include "model/quantity.hpp"
#include "validation/check_output.hpp"
#include "validation/diagnosis.hpp"
#include "validation/problem_keys.hpp"

namespace skewdiff {
namespace {

/// Of layers, of membranes and of parameters.
constexpr std::size_t most_tried = 16;

/// A walk that is watched every δt overshoots a wall by this times √(2Dδt): −ζ(½)/√(2π).
constexpr double overshoot = 0.5826;

/// To the precision of an estimate.
std::string beside(const Fit& fit, double value) {
  return fmt::format("{:.{}g}", value, digits_of(fit, 4));
}

std::string with_interval(const Fit& fit) {
  if (fit.low == fit.high) return beside(fit, fit.value);
  return fmt::format("{} (95 %: {} to {})", beside(fit, fit.value), beside(fit, fit.low),
                     beside(fit, fit.high));
}

const Problem& first_problem(const Experiment& experiment) {
  return experiment.stated().problems.front();
}

const Layer& layer_at(const Problem& problem, std::size_t side) {
  return side == left_side ? problem.layers.front() : problem.layers.back();
}

Change key_change(const ProblemKey& key, const Experiment& experiment) {
  Change change{.key = key.key,
                .apply =
                    [set = key.set](Hypothesis& hypothesis, double value) {
                      for (Problem& problem : hypothesis.problems) set(problem, value);
                    },
                .describe =
                    [key](const Fit& fit) {
                      if (key.is_factor) {
                        return fmt::format("{} is {} times what the problem says", key.key,
                                           with_interval(fit));
                      }
                      return fmt::format("{} is {}, where the problem says {}", key.key,
                                         with_interval(fit), beside(fit, key.value));
                    },
                .guess = key.value,
                .is_factor = key.is_factor};
  change.coordinate = key.is_factor && !key.key.ends_with("diffusivity")
                          ? Coordinate::signed_logarithmic(0.3)
                          : coordinate_for(key.key, change.guess, experiment);
  return change;
}

/// For each wall, how far the square root of a step moves it out; 0 unless it absorbs.
std::array<double, 2> overshoots(const Problem& problem) {
  std::array<double, 2> lengths{};
  for (const std::size_t side : both_sides) {
    if (!wall_at(problem, side).is_absorbing()) continue;
    const double x = side == left_side ? problem.left() : problem.right();
    lengths[side] = overshoot * std::sqrt(2 * layer_at(problem, side).diffusivity(x));
  }
  return lengths;
}

double mean_of_positive(const std::array<double, 2>& pair) {
  return (pair[0] + pair[1]) / (pair[0] > 0 && pair[1] > 0 ? 2 : 1);
}

/// Moves the walls outward in proportion to `shares`. On a lattice they move by whole sites.
Change wall_change(const Experiment& experiment, std::array<double, 2> shares) {
  const Problem& problem = first_problem(experiment);
  const ExactLaw law(problem, experiment.stated().settings);
  double room = HUGE_VAL;
  for (const std::size_t side : both_sides) {
    if (shares[side] == 0) continue;
    room = std::min(room, layer_length(layer_at(problem, side), experiment));
    if (!law.chain()) continue;
    const auto& sites = law.chain()->sites;
    shares[side] = law.settings().model == Model::mc1
                       ? *problem.mc1.spacing
                       : (side == left_side ? sites.front() : sites.back()).size;
  }
  const double mean = mean_of_positive(shares);
  const char* walls = shares[left_side] == 0
                          ? "the right wall seems"
                          : (shares[right_side] == 0 ? "the left wall seems" : "the walls seem");
  Change change{.key = "wall_offset",
                .apply =
                    [=](Hypothesis& hypothesis, double offset) {
                      for (Problem& own : hypothesis.problems) {
                        own.layers.front().left -= offset * shares[left_side] / mean;
                        own.layers.back().right += offset * shares[right_side] / mean;
                      }
                    },
                .describe =
                    [walls, in_sites = law.chain().has_value()](const Fit& fit) {
                      const bool is_inward = fit.value < 0;
                      return fmt::format(
                          "there is a wall offset: {} to lie {} further {} than the problem says{}",
                          walls,
                          with_interval(is_inward ? Fit{-fit.value, -fit.high, -fit.low} : fit),
                          is_inward ? "in" : "out", in_sites ? ", a whole number of sites" : "");
                    }};
  if (law.chain()) {
    for (int sites = -3; sites <= 3; ++sites) change.choices.push_back(sites * mean);
  } else {
    // The bins do not see a few walkers beyond a wall, but the tests do.
    const Bracket extent = experiment.traits().extent;
    const std::array beyond{problem.left() - extent.low, extent.high - problem.right()};
    double least = -Coordinate::unbounded;
    for (const std::size_t side : both_sides) {
      if (shares[side] > 0) least = std::max(least, beyond[side] * mean / shares[side]);
    }
    change.coordinate =
        Coordinate::signed_logarithmic(room / 30).within(least, Coordinate::unbounded);
    change.guess = std::max(least, 0.0);
  }
  return change;
}

Change delay_change(const Experiment& experiment) {
  Change change{.key = "time_offset",
                .apply = [](Hypothesis& hypothesis,
                            double value) { hypothesis.settings.time_offset = value; },
                .describe =
                    [](const Fit& fit) {
                      return fmt::format(
                          "the clock is offset: it reads {} at the release; give --time-offset {}",
                          with_interval(fit), beside(fit, fit.value));
                    },
                .guess = experiment.options().time_offset,
                .reach = 12};
  change.coordinate = coordinate_for(change.key, change.guess, experiment);
  return change;
}

void add_parameter_changes(const Experiment& experiment, ChangeList& list) {
  if (experiment.file() == nullptr) return;
  std::size_t count = 0;
  for (const auto& [key, value] : numbers_of(*experiment.file())) {
    if (!key.starts_with("parameters.")) continue;
    if (++count > most_tried) {
      list.omitted += fmt::format("Only the first {} parameters were tried. ", most_tried);
      return;
    }
    Change change = key_change({key, value, {}}, experiment);
    change.apply = [&experiment, axis = Column{key, {}}](Hypothesis& hypothesis, double own) {
      hypothesis.problems = experiment.problems_with({&axis, 1}, {&own, 1});
    };
    list.changes.push_back(std::move(change));
  }
}

/// Up to `most_tried` of so many items, those with the least distance.
std::vector<std::size_t> nearest_items(std::size_t count,
                                       const std::function<double(std::size_t)>& distance) {
  std::vector<std::size_t> items(count);
  std::iota(items.begin(), items.end(), 0);
  std::ranges::stable_sort(items, {}, distance);
  items.resize(std::min(count, most_tried));
  std::ranges::sort(items);
  return items;
}

}  // namespace

std::string calculus_name(double alpha) {
  if (alpha == calculus::ito) return "Itô";
  if (alpha == calculus::stratonovich) return "Stratonovich";
  return alpha == calculus::isothermal ? "isothermal" : fmt::format("α = {:.3g}", alpha);
}

Change calculus_change(const Experiment& experiment) {
  Change change = key_change(general_keys(first_problem(experiment)).front(), experiment);
  change.describe = [stated = change.guess](const Fit& fit) {
    const double named = std::round(2 * fit.value) / 2;
    const bool is_named =
        named != stated && std::abs(named - fit.value) <= std::max(0.01, fit.high - fit.low);
    return fmt::format("these samples behave like {}, with α = {}; the problem says {}",
                       is_named ? calculus_name(named) : "another calculus", with_interval(fit),
                       calculus_name(stated));
  };
  return change;
}

Change time_scale_change(const Experiment& experiment) {
  const double stated = experiment.options().time_scale;
  return {
      .key = "time_scale",
      .apply = [](Hypothesis& hypothesis, double value) { hypothesis.settings.time_scale = value; },
      .describe =
          [stated](const Fit& fit) {
            const double ratio = fit.value / stated;
            const bool is_two = std::abs(std::abs(std::log(ratio)) - std::log(2)) < 0.1;
            return fmt::format(
                "the time scale is wrong: the samples take {} times as long as they should, as if "
                "every D were {:.4g} times its value{}; give --time-scale {:.4g}",
                with_interval({1 / ratio, stated / fit.high, stated / fit.low}), ratio,
                is_two ? " (a factor 2: a step's variance is 2Dδt, and D = 1/(2η))" : "",
                fit.value);
          },
      .coordinate = Coordinate::logarithmic(0, stated),
      .guess = stated,
      .reach = 30};  // the units may be wrong
}

std::optional<Change> time_unit_change(const Experiment& experiment) {
  constexpr double far = 10;
  const std::vector<double> span = default_times(first_problem(experiment));
  const double typical = experiment.traits().typical_time - experiment.options().time_offset;
  Change change = time_scale_change(experiment);
  const double ratio = std::sqrt(span.front()) * std::sqrt(span.back()) / typical / change.guess;
  if (!(typical > 0) || (ratio > 1 / far && ratio < far)) return std::nullopt;
  change.guess *= ratio;
  return change;
}

std::vector<Change> wall_changes(const Experiment& experiment) {
  const Problem& problem = first_problem(experiment);
  const auto can_move = [&](std::size_t side) {
    const Wall& wall = wall_at(problem, side);
    const bool is_axis =
        side == left_side && problem.geometry != Geometry::slab && problem.left() == 0;
    return !wall.is_unbounded() && !wall.position && !is_axis;
  };
  std::vector<Change> changes;
  if (can_move(left_side) && can_move(right_side))
    changes.push_back(wall_change(experiment, {1, 1}));
  if (can_move(left_side)) changes.push_back(wall_change(experiment, {1, 0}));
  if (can_move(right_side)) changes.push_back(wall_change(experiment, {0, 1}));
  const std::array<double, 2> lengths = overshoots(problem);
  if (changes.size() == 3 && lengths[0] * lengths[1] > 0 && lengths[0] != lengths[1] &&
      !is_lattice(experiment.options().model))
    changes.push_back(wall_change(experiment, lengths));
  return changes;
}

std::vector<Change> time_step_changes(const Experiment& experiment, double wall_offset,
                                      bool is_worth_search) {
  const CheckOptions& options = experiment.options();
  const Problem& problem = first_problem(experiment);
  if ((options.model != Model::continuum && options.model != Model::bd) ||
      !problem.is_particle_problem())
    return {};
  // In one constant fluid Euler's method is exact, but at open walls.
  const Layer& first = problem.layers.front();
  if (problem.layers.size() == 1 && first.diffusivity.is_constant() && first.drift.is_zero() &&
      first.potential.is_constant() && problem.is_closed())
    return {};
  const DataTraits& traits = experiment.traits();
  const double duration = options.time_scale * (traits.typical_time - options.time_offset);
  const double finest = 1e-4 * duration;  // a finer step takes long, and leaves no bias to see
  Change change{
      .key = "time_step",
      .apply =
          [](Hypothesis& hypothesis, double step) {
            hypothesis.settings.model = Model::bd;
            for (Problem& own : hypothesis.problems) own.bd.time_step = step;
          },
      .describe =
          [](const Fit& fit) {
            return fmt::format(
                "a finite time step of {}: Euler's method has this bias. Shorten the step, add "
                "a bridge test at the walls, or hold the engine to its own law with --model bd "
                "--set bd.time_step={:.6g}",
                with_interval(fit), fit.value);
          }};
  std::vector<Change> changes;
  if (const double seen = options.time_scale * traits.time_step;
      seen >= (is_worth_search ? finest / 10 : 3 * finest)) {
    changes.push_back(change);
    changes.back().choices = {seen};
  }
  // Failing that, the guess follows from the walls' offset in exits, and from the time in other
  // data.
  const double length = mean_of_positive(overshoots(problem));
  change.guess = duration / 8;
  if (experiment.kind() == DataKind::exits && length > 0)
    change.guess = wall_offset > 0 ? std::pow(wall_offset / length, 2) : 0;
  if (experiment.kind() == DataKind::steps || experiment.kind() == DataKind::values)
    change.guess = 0;
  if (options.model == Model::bd) change.guess = *problem.bd.time_step;
  if ((is_worth_search || options.model == Model::bd) && change.guess > finest &&
      change.guess < duration) {
    change.coordinate =
        Coordinate::logarithmic(0, change.guess).within(change.guess / 12, duration);
    changes.push_back(change);
  }
  return changes;
}

ChangeList other_changes(const Experiment& experiment) {
  const Problem& problem = first_problem(experiment);
  ChangeList list;
  if (const double copies = experiment.traits().copies; copies > 1) {
    list.changes.push_back(
        {.key = "duplicates",
         .apply = [](Hypothesis& hypothesis, double value) { hypothesis.copies = value; },
         .describe =
             [](const Fit& fit) {
               return fmt::format(
                   "walkers are repeated, about {:g} times each, as when threads or "
                   "runs share a seed",
                   fit.value);
             },
         .choices = {copies}});
  }
  if (experiment.kind() == DataKind::exits) {
    list.changes.push_back(
        {.key = "swapped_walls",
         .apply = [](Hypothesis& hypothesis,
                     double /*value*/) { hypothesis.settings.swaps_walls = true; },
         .describe = [](const Fit& /*fit*/) { return "the samples have left and right swapped"; },
         .choices = {1}});
  }
  if (experiment.kind() != DataKind::steps) list.changes.push_back(delay_change(experiment));
  add_parameter_changes(experiment, list);

  std::vector<ProblemKey> keys = general_keys(problem);
  keys.erase(keys.begin());  // calculus_change() has it
  const double start =
      problem.is_particle_problem() ? problem.start.left : problem.layers.front().right;
  const auto layer_distance = [&](std::size_t i) {
    return std::abs(start - std::clamp(start, problem.layers[i].left, problem.layers[i].right));
  };
  const auto membrane_distance = [&](std::size_t i) {
    return std::abs(problem.membranes[i].x - start);
  };
  for (const std::size_t i : nearest_items(problem.layers.size(), layer_distance))
    std::ranges::move(layer_keys(problem, i), std::back_inserter(keys));
  for (const std::size_t i : nearest_items(problem.membranes.size(), membrane_distance))
    std::ranges::move(membrane_keys(problem, i), std::back_inserter(keys));
  if (std::max(problem.layers.size(), problem.membranes.size()) > most_tried) {
    list.omitted += fmt::format(
        "Of the layers and the membranes, only the {} nearest the start were tried. ", most_tried);
  }
  // The tests see only the walkers inside, and would pass a leak that their number rules out.
  if (experiment.traits().loses_none) {
    std::erase_if(keys, [](const ProblemKey& key) {
      return key.value == 0 && (key.key.ends_with("reactivity") || key.key.ends_with("decay"));
    });
  }
  if (experiment.kind() == DataKind::steps)
    std::erase_if(keys, [](const ProblemKey& key) { return key.key == "start"; });
  // The likeliest come first, in case the time runs out.
  std::ranges::stable_partition(keys, [](const ProblemKey& key) {
    return key.key == "start" || (key.value != 0 && std::isfinite(key.value));
  });
  for (const ProblemKey& key : keys) list.changes.push_back(key_change(key, experiment));
  return list;
}

}  // namespace skewdiff
