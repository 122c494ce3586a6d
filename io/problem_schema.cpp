#include "io/problem_schema.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "io/key.hpp"
#include "io/parameters.hpp"
#include "model/formula.hpp"
#include "model/layer_keys.hpp"
#include "model/ranges.hpp"

namespace skewdiff {
namespace {

double read_calculus(const Key& key, const Parameters& parameters) {
  const auto is_parameter = [&](const std::string& name) { return parameters.contains(name); };
  const std::vector<std::string> names = names_in(key.value().is_string() ? key.text() : "");
  if (std::ranges::all_of(names, is_parameter)) return key.number();
  return static_cast<double>(
             key.choice({"ito", "stratonovich", "isothermal"}, ", or a number from 0 to 1")) /
         2;
}

/// A number, or a course in time that replaces it.
void read_changing(const Key& key, const ProfileReader& profiles, double& number,
                   std::optional<Profile>& course) {
  const Profile profile = profiles.in_time(key);
  number = profile(0);
  if (!profile.is_constant()) course = profile;
}

Wall read_wall(const Key& key, const ProfileReader& profiles) {
  if (!key.value().is_object()) {
    const std::array walls{Wall::absorbing(), Wall::reflecting(), Wall::outflow(), Wall::periodic(),
                           Wall::unbounded()};
    return walls.at(
        key.choice({"absorbing", "reflecting", "outflow", "periodic", "unbounded"},
                   ", or a table such as { reactivity = 0.7 } or { concentration = 1 }"));
  }
  key.allow({"reactivity", "concentration", "inflow", "volume", "partition", "position"});
  if (key.value().empty())
    key.require("reactivity", "it, a concentration, an inflow, a volume or a position");
  Wall wall{.volume = key.number_at("volume"), .partition = key.number_at("partition").value_or(1)};
  const auto course = [&](std::string_view name) {
    return key.find(name) ? std::optional(profiles.in_time(*key.find(name))) : std::nullopt;
  };
  wall.concentration = course("concentration");
  wall.inflow = course("inflow");
  wall.position = course("position");
  if (wall.inflow) wall.reactivity = 0;
  if (const auto reactivity = key.find("reactivity")) {
    read_changing(*reactivity, profiles, wall.reactivity, wall.changing_reactivity);
    if (std::isinf(wall.reactivity))
      reactivity->reject("it must be finite; for a perfect sink write \"absorbing\"");
  }
  if (key.find("partition") && !wall.concentration && !wall.volume)
    key.require("concentration", "it or a volume, for the partition to act on");
  return wall;
}

/// The wall at an infinite edge may be left out.
Wall read_wall_at(const Key& root, std::string_view side, double edge,
                  const ProfileReader& profiles) {
  if (std::isinf(edge) && !(root.find("walls") && root.find("walls")->find(side)))
    return Wall::unbounded();
  const Key walls = root.require(
      "walls", R"(a [walls] table with left and right, each "absorbing" or "reflecting")");
  return read_wall(walls.require(side, R"("absorbing", "reflecting" or { reactivity = 0.7 })"),
                   profiles);
}

WallRule read_wall_rule(const Key& table) {
  const auto rule = table.find("wall_rule");
  return rule && rule->choice({"step-off", "aligned"}) == 1 ? WallRule::aligned
                                                            : WallRule::step_off;
}

void read_settings(const Key& root, Problem& problem) {
  if (const auto mc1 = root.find("mc1")) {
    mc1->allow({"spacing", "time_step", "wall_rule", "interface_rule"});
    problem.mc1 = {mc1->number_at("spacing"), mc1->number_at("time_step"), read_wall_rule(*mc1)};
    if (const auto rule = mc1->find("interface_rule"))
      problem.mc1.interface_rule = static_cast<InterfaceRule>(rule->choice({"paper", "balanced"}));
  }
  if (const auto mc2 = root.find("mc2")) {
    mc2->allow({"time_step", "rest_probability", "wall_rule"});
    problem.mc2 = {mc2->number_at("time_step"),
                   mc2->number_at("rest_probability").value_or(problem.mc2.rest_probability),
                   read_wall_rule(*mc2)};
  }
  if (const auto bd = root.find("bd")) {
    bd->allow({"time_step", "bridge"});
    problem.bd = {bd->number_at("time_step"), bd->find("bridge") && bd->find("bridge")->boolean()};
  }
  if (const auto ld = root.find("ld")) {
    ld->allow({"time_step", "mass"});
    problem.ld = {ld->number_at("time_step"), ld->number_at("mass")};
  }
}

std::array<double, 2> read_range(const Key& table) {
  const Key x = table.require("x", "[left, right]");
  const std::array<double, 2> range = x.interval();
  if (!(range[0] < range[1])) x.reject("it must rise from left to right");
  return range;
}

Layer read_layer(const Key& key, const Layer* before, const ProfileReader& profiles) {
  key.allow({"x", "diffusivity", "viscosity", "drift", "potential", "decay", "initial", "source"});
  std::array<double, 2> range = read_range(key);
  if (before != nullptr &&
      differ_by_rounding(before->right, range[0],
                         std::min(range[1] - range[0], before->right - before->left)))
    range[0] = before->right;
  Layer layer{range[0], range[1]};
  const auto viscosity = key.find("viscosity");
  if (viscosity && key.find("diffusivity"))
    refuse("{} has both viscosity and diffusivity; give one", key.path());
  layer.diffusivity = profiles.diffusivity(
      viscosity ? *viscosity : key.require("diffusivity", "it, or a viscosity"), range,
      viscosity.has_value());
  for (const LayerKey& other : std::span(layer_keys).subspan(1)) {
    if (const auto given = key.find(other.name))
      layer.*other.profile = profiles.in_x(*given, range);
  }
  return layer;
}

Membrane read_membrane(const Key& key, const ProfileReader& profiles) {
  key.allow({"x", "permeability"});
  Membrane membrane{key.require("x", "its position").number()};
  read_changing(key.require("permeability", "a number above 0"), profiles, membrane.permeability,
                membrane.changing_permeability);
  return membrane;
}

Start read_start(const Key& key, const Problem& problem, const ProfileReader& profiles) {
  // A place that is computed may miss the wall that it means.
  const auto snapped = [&](double x) {
    for (const double edge : {problem.left(), problem.right()}) {
      const bool is_outside = x < problem.left() || x > problem.right();
      if (is_outside && differ_by_rounding(x, edge, problem.right() - problem.left())) return edge;
    }
    return x;
  };
  if (!key.value().is_object()) {
    if ((!key.value().is_number() && !key.value().is_string()) || std::isnan(key.number()))
      key.reject("it must be a number, or { density = \"formula\", x = [a, b] }");
    return snapped(key.number());
  }
  key.allow({"density", "x"});
  std::array<double, 2> range =
      key.find("x") ? read_range(key) : std::array{problem.left(), problem.right()};
  range = {snapped(range[0]), snapped(range[1])};
  Profile density =
      profiles.start_density(key.require("density", "a number, a formula or a table"), range);
  return {std::move(density), range[0], range[1]};
}

}  // namespace

Problem build_problem(const KeyTree& keys, const ProfileSources& sources) {
  Parameters parameters;
  const Key root(keys, "", &parameters);
  root.allow({"calculus", "start", "geometry", "walls", "layer", "membrane", "parameters", "mc1",
              "mc2", "bd", "ld"});
  if (const auto table = root.find("parameters")) parameters = read_parameters(*table);
  const ProfileReader profiles(sources, parameters);
  Problem problem;
  problem.alpha = read_calculus(
      root.require("calculus", R"("ito", "stratonovich", "isothermal" or a number from 0 to 1)"),
      parameters);
  if (const auto geometry = root.find("geometry"))
    problem.geometry = static_cast<Geometry>(geometry->choice({"slab", "cylinder", "sphere"}));

  const std::vector<Key> layers =
      root.require("layer", "at least one [[layer]] with x and diffusivity").tables();
  if (layers.empty() || layers.size() > limits::layers)
    refuse("the problem has {} layers; allowed: 1 to {}", layers.size(), limits::layers);
  for (const Key& layer : layers) {
    problem.layers.push_back(
        read_layer(layer, problem.layers.empty() ? nullptr : &problem.layers.back(), profiles));
  }
  if (const auto walls = root.find("walls")) walls->allow({"left", "right"});
  problem.left_wall = read_wall_at(root, "left", problem.left(), profiles);
  problem.right_wall = read_wall_at(root, "right", problem.right(), profiles);
  if (const auto membranes = root.find("membrane")) {
    for (const Key& membrane : membranes->tables())
      problem.membranes.push_back(read_membrane(membrane, profiles));
  }
  if (const auto start = root.find("start")) problem.start = read_start(*start, problem, profiles);
  read_settings(root, problem);
  validate(problem);
  return problem;
}

}  // namespace skewdiff
