#include "validation/problem_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/problem_numbers.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

Profile multiplied(const Profile& profile, double factor) {
  if (!profile.depends_on_time())
    return Profile::function([=](double x) { return factor * profile(x); });
  if (!profile.depends_on_x())
    return Profile::function_of_t([=](double t) { return factor * profile(0, t); });
  return Profile::function_of_x_and_t([=](double x, double t) { return factor * profile(x, t); });
}

/// `get` finds the profile in any problem, constant or not.
template <class Get>
ProblemKey profile_key(std::string key, const Problem& problem, Get get) {
  const bool is_factor = !get(problem).is_constant();
  return {std::move(key), is_factor ? 1 : get(problem)(0),
          [=](Problem& changed, double value) {
            get(changed) = is_factor ? multiplied(get(changed), value) : Profile(value);
          },
          is_factor};
}

void add_wall_keys(const Problem& problem, std::size_t side, std::vector<ProblemKey>& keys) {
  const auto member = side == left_side ? &Problem::left_wall : &Problem::right_wall;
  const Wall& wall = problem.*member;
  const std::string path = side == left_side ? "walls.left." : "walls.right.";
  const bool is_axis =
      side == left_side && problem.geometry != Geometry::slab && problem.left() == 0;
  if (wall.kind != Wall::Kind::surface || is_axis) return;
  if (!wall.changing_reactivity) {
    keys.push_back({path + "reactivity", wall.reactivity,
                    [=](Problem& changed, double value) { (changed.*member).reactivity = value; }});
  }
  if (wall.concentration) {
    keys.push_back(profile_key(path + "concentration", problem,
                               [=](auto& own) -> auto& { return *(own.*member).concentration; }));
  }
  if (wall.inflow) {
    keys.push_back(profile_key(path + "inflow", problem,
                               [=](auto& own) -> auto& { return *(own.*member).inflow; }));
  }
  if (wall.volume) {
    keys.push_back({path + "volume", *wall.volume,
                    [=](Problem& changed, double value) { (changed.*member).volume = value; }});
  }
  if (wall.concentration || wall.volume) {
    keys.push_back({path + "partition", wall.partition,
                    [=](Problem& changed, double value) { (changed.*member).partition = value; }});
  }
}

double typical_diffusivity(const Layer& layer) {
  const double middle = layer.left / 2 + layer.right / 2;
  return layer.diffusivity(std::isfinite(middle) ? middle
                                                 : std::clamp(0.0, layer.left, layer.right));
}

/// On the problem's clock.
double typical_time(const Experiment& experiment) {
  const CheckOptions& options = experiment.options();
  const double time =
      options.time_scale * std::abs(experiment.traits().typical_time - options.time_offset);
  return time > 0 ? time : 1;
}

Coordinate delay_coordinate(double& guess, const Experiment& experiment) {
  const double earliest = experiment.traits().earliest_time;
  const double span = typical_time(experiment) / experiment.options().time_scale;
  if (std::isinf(earliest)) return Coordinate::linear(guess, span / 4);
  // What matters is how long before the earliest time the release was.
  if (!(guess < earliest)) guess = earliest - (earliest > 0 ? earliest : span) / 2;
  return Coordinate::logarithmic(earliest, guess - earliest);
}

}  // namespace

std::vector<ProblemKey> general_keys(const Problem& problem) {
  std::vector<ProblemKey> keys{
      {"calculus", problem.alpha, [](Problem& changed, double value) { changed.alpha = value; }}};
  if (problem.start.is_point()) {
    keys.push_back({"start", problem.start.left,
                    [](Problem& changed, double value) { changed.start = value; }});
  }
  for (const std::size_t side : both_sides) add_wall_keys(problem, side, keys);
  return keys;
}

std::vector<ProblemKey> layer_keys(const Problem& problem, std::size_t layer) {
  std::vector<ProblemKey> keys;
  const auto add = [&](const char* name, Profile Layer::*member) {
    keys.push_back(profile_key(fmt::format("layer.{}.{}", layer + 1, name), problem,
                               [=](auto& own) -> auto& { return own.layers[layer].*member; }));
  };
  add("diffusivity", &Layer::diffusivity);
  add("drift", &Layer::drift);
  add("potential", &Layer::potential);
  add("decay", &Layer::decay);
  if (!problem.is_particle_problem()) {
    add("initial", &Layer::initial);
    add("source", &Layer::source);
  }
  return keys;
}

std::vector<ProblemKey> membrane_keys(const Problem& problem, std::size_t membrane) {
  std::string key = fmt::format("membrane.{}.permeability", membrane + 1);
  if (problem.membranes[membrane].changing_permeability) {
    return {profile_key(std::move(key), problem, [=](auto& own) -> auto& {
      return *own.membranes[membrane].changing_permeability;
    })};
  }
  return {
      {std::move(key), problem.membranes[membrane].permeability,
       [=](Problem& changed, double value) { changed.membranes[membrane].permeability = value; }}};
}

double first_guess(const std::string& key, const Experiment& experiment) {
  if (key == "time_scale") return experiment.options().time_scale;
  if (key == "time_offset") return experiment.options().time_offset;
  const std::map<std::string, double> written = numbers_of(*experiment.file());
  if (written.contains(key)) return written.at(key);

  // Keys that are left out, or written as words or formulas, have a value in the built problem.
  const Problem& problem = experiment.stated().problems.front();
  std::vector<ProblemKey> known = general_keys(problem);
  const std::vector<std::string_view> parts = split(key, '.');
  const double number = parts.size() == 3 ? parse_number(parts[1]).value_or(0) : 0;
  if (parts[0] == "layer" && number >= 1 && number <= static_cast<double>(problem.layers.size())) {
    known = layer_keys(problem, static_cast<std::size_t>(number) - 1);
    known.push_back(known.front());
    known.back().key = fmt::format("layer.{}.viscosity", number);
    known.back().value = 0.5 / known.back().value;
  }
  if (parts[0] == "membrane" && number >= 1 &&
      number <= static_cast<double>(problem.membranes.size()))
    known = membrane_keys(problem, static_cast<std::size_t>(number) - 1);
  const auto found = std::ranges::find(known, key, &ProblemKey::key);
  if (found != known.end() && !found->is_factor) return found->value;
  if (found != known.end()) {
    refuse("--free {} holds a profile, not a number; write it with [parameters], and free those",
           key);
  }
  std::vector<std::string_view> names{"time_offset", "time_scale"};
  for (const auto& [name, value] : written) {
    if (names.size() < 24 && name.find(".x") == std::string::npos) names.emplace_back(name);
  }
  refuse("--free {} is no number of the problem; give it a first guess with --set, or {}",
         in_quotes(key), alternatives(key, names));
}

double layer_length(const Layer& layer, const Experiment& experiment) {
  const double width = layer.right - layer.left;
  const double gone = std::sqrt(typical_diffusivity(layer) * typical_time(experiment));
  return std::isinf(width) ? gone : std::min(width, 10 * gone);
}

Coordinate coordinate_for(std::string_view key, double& guess, const Experiment& experiment) {
  if (key == "time_offset") return delay_coordinate(guess, experiment);
  if (key == "calculus") return Coordinate::linear(0, 0.25).within(0, 1);
  const Problem& problem = experiment.stated().problems.front();
  const std::vector<std::string_view> parts = split(key, '.');
  const std::string_view name = parts.front() == "parameters" ? "" : parts.back();
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (key == "start" || (parts.front() == "membrane" && name == "x")) {
    const Layer& own = *std::min(std::ranges::upper_bound(problem.layers, guess, {}, &Layer::right),
                                 problem.layers.end() - 1);
    return Coordinate::linear(guess, layer_length(own, experiment) / 5)
        .within(problem.left(), problem.right());
  }

  // The size that a key has if it matters at all, for a first guess of 0 or ∞.
  std::size_t index = parts.size() > 1 && parts[1] == "right" ? problem.layers.size() : 1;
  if (parts.front() == "layer" && parts.size() > 1)
    index = static_cast<std::size_t>(std::clamp(parse_number(parts[1]).value_or(1), 1.0, 1e9));
  const Layer& layer = problem.layers[std::min(index, problem.layers.size()) - 1];
  const double speed = typical_diffusivity(layer) / layer_length(layer, experiment);
  if (std::isinf(guess)) guess = 30 * speed;
  double unit = std::abs(guess) / 30;
  if (name == "potential" || guess == 0) unit = 0.5;
  if (is_among({"drift", "reactivity"})) unit = std::max(std::abs(guess) / 30, speed / 10);
  if (guess == 0 && name == "decay") unit = 0.05 / typical_time(experiment);

  if (guess > 0 && is_among({"diffusivity", "viscosity", "permeability", "reactivity", "volume",
                             "partition", "time_step", "time_scale", "spacing", "mass"}))
    return Coordinate::logarithmic(0, guess);
  const Coordinate any_size = Coordinate::signed_logarithmic(unit);
  if (name == "rest_probability") return any_size.within(0, 1);
  return is_among({"decay", "reactivity"}) ? any_size.within(0, Coordinate::unbounded) : any_size;
}

}  // namespace skewdiff
