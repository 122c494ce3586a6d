#include "io/problem_schema.hpp"

#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "io/key.hpp"
#include "io/profile_table.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

double read_calculus(const Key& key) {
  if (key.value().is_number()) return key.number();
  return static_cast<double>(
             key.choice({"ito", "stratonovich", "isothermal"}, ", or a number from 0 to 1")) /
         2;
}

Wall read_wall(const Key& key) {
  if (!key.value().is_object()) {
    return key.choice({"absorbing", "reflecting"}, ", or { reactivity = 0.7 }") == 0
               ? Wall::absorbing()
               : Wall::reflecting();
  }
  key.allow({"reactivity"});
  const Key reactivity = key.require("reactivity", "a number, 0 or above");
  if (std::isinf(reactivity.number()))
    reactivity.reject("it must be finite; for a perfect sink write \"absorbing\"");
  return Wall::reactive(reactivity.number());
}

WallRule read_wall_rule(const Key& table) {
  const auto rule = table.find("wall_rule");
  return rule && rule->choice({"step-off", "aligned"}) == 1 ? WallRule::aligned
                                                            : WallRule::step_off;
}

void read_settings(const Key& root, Problem& problem) {
  if (const auto mc1 = root.find("mc1")) {
    mc1->allow({"spacing", "time_step", "wall_rule"});
    problem.mc1 = {mc1->number_at("spacing"), mc1->number_at("time_step"), read_wall_rule(*mc1)};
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

class ProfileReader {
 public:
  explicit ProfileReader(const std::map<std::string, Profile>& given) : given_(given) {}

  Profile read(const Key& key, std::array<double, 2> range, bool must_be_positive = false) {
    if (key.value().is_number()) {
      if (must_be_positive && !(key.number() > 0 && std::isfinite(key.number())))
        key.reject("it must be finite and above 0");
      return key.number();
    }
    if (key.value().is_object()) {
      return read_table(key, {.key = key.path(),
                              .from = range[0],
                              .to = range[1],
                              .must_be_positive = must_be_positive});
    }
    if (key.value().is_null() && given_.contains(key.path())) return given_.at(key.path());
    if (!key.value().is_string())
      key.reject(R"(it must be a number, a "formula in x", or a table such as { file = "d.csv" })");
    try {
      return Profile::formula(key.text());
    } catch (const InputError& error) {
      refuse("{}: {}", key.path(), error.what());
    }
  }

 private:
  static double read_scale(const Key& table, std::string_view name) {
    const double scale = table.number_at(name).value_or(1);
    if (!std::isfinite(scale) || (scale == 0 && name == "x_scale"))
      table.find(name)->reject("it must be finite and not 0");
    return scale;
  }

  static std::string read_column(const Key& table, std::string_view name) {
    const auto column = table.find(name);
    if (!column) return "";
    return column->value().is_number() ? fmt::format("{}", column->number()) : column->text();
  }

  Profile read_table(const Key& key, TableUse use) {
    if (key.find("values")) {
      key.allow({"x", "values", "scale", "x_scale", "interpolation"});
    } else {
      key.allow({"file", "column", "x_column", "scale", "x_scale", "interpolation"});
    }
    use.scale = read_scale(key, "scale");
    use.x_scale = read_scale(key, "x_scale");
    const auto interpolation = key.find("interpolation");
    if (interpolation && interpolation->choice({"linear", "monotone-cubic", "cubic", "pchip"}) == 0)
      use.interpolation = Interpolation::linear;
    if (const auto values = key.find("values")) {
      return to_profile(listed_rows(key.path(), key.require("x", "a list of numbers").numbers(),
                                    values->numbers()),
                        use);
    }
    // Many layers may share one file.
    const std::array source{key.require("file", "the name of a table file").text(),
                            read_column(key, "x_column"), read_column(key, "column")};
    auto known = files_.find(source);
    if (known == files_.end())
      known = files_.emplace(source, read_rows(source[0], source[1], source[2])).first;
    return to_profile(known->second, use);
  }

  const std::map<std::string, Profile>& given_;
  std::map<std::array<std::string, 3>, ProfileRows> files_;
};

std::array<double, 2> read_range(const Key& table) {
  const Key x = table.require("x", "[left, right]");
  const std::array<double, 2> range = x.interval();
  if (!(range[0] < range[1]) || !std::isfinite(range[1] - range[0]))
    x.reject("it must be finite and rise from left to right");
  return range;
}

Layer read_layer(const Key& key, ProfileReader& profiles) {
  key.allow({"x", "diffusivity", "viscosity", "drift", "potential"});
  const std::array<double, 2> range = read_range(key);
  Layer layer{range[0], range[1]};
  if (const auto viscosity = key.find("viscosity")) {
    if (key.find("diffusivity"))
      refuse("{} has both viscosity and diffusivity; give one", key.path());
    layer.diffusivity = Profile::from_viscosity(profiles.read(*viscosity, range, true));
  } else {
    layer.diffusivity =
        profiles.read(key.require("diffusivity", "it, or a viscosity"), range, true);
  }
  if (const auto drift = key.find("drift")) layer.drift = profiles.read(*drift, range);
  if (const auto potential = key.find("potential"))
    layer.potential = profiles.read(*potential, range);
  return layer;
}

Start read_start(const Key& key, const Problem& problem, ProfileReader& profiles) {
  if (key.value().is_number()) return key.number();
  if (!key.value().is_object())
    key.reject("it must be a number, or { density = \"formula\", x = [a, b] }");
  key.allow({"density", "x"});
  const std::array<double, 2> range =
      key.find("x") ? read_range(key) : std::array{problem.left(), problem.right()};
  return {profiles.read(key.require("density", "a number, a formula or a table"), range), range[0],
          range[1]};
}

}  // namespace

Problem build_problem(const KeyTree& keys, const std::map<std::string, Profile>& profiles) {
  const Key root(keys, "");
  root.allow(
      {"calculus", "start", "geometry", "walls", "layer", "membrane", "mc1", "mc2", "bd", "ld"});
  ProfileReader reader(profiles);
  Problem problem;
  problem.alpha = read_calculus(
      root.require("calculus", R"("ito", "stratonovich", "isothermal" or a number from 0 to 1)"));
  if (const auto geometry = root.find("geometry"))
    problem.geometry = static_cast<Geometry>(geometry->choice({"slab", "cylinder", "sphere"}));

  const Key walls = root.require(
      "walls", R"(a [walls] table with left and right, each "absorbing" or "reflecting")");
  walls.allow({"left", "right"});
  constexpr std::string_view wall_hint = R"("absorbing", "reflecting" or { reactivity = 0.7 })";
  problem.left_wall = read_wall(walls.require("left", wall_hint));
  problem.right_wall = read_wall(walls.require("right", wall_hint));

  const std::vector<Key> layers =
      root.require("layer", "at least one [[layer]] with x and diffusivity").tables();
  if (layers.empty() || layers.size() > limits::layers)
    refuse("the problem has {} layers; allowed: 1 to {}", layers.size(), limits::layers);
  for (const Key& layer : layers) problem.layers.push_back(read_layer(layer, reader));
  if (const auto membranes = root.find("membrane")) {
    for (const Key& membrane : membranes->tables()) {
      membrane.allow({"x", "permeability"});
      problem.membranes.push_back({membrane.require("x", "its position").number(),
                                   membrane.require("permeability", "a number above 0").number()});
    }
  }
  problem.start = read_start(root.require("start", "the point of release"), problem, reader);
  read_settings(root, problem);
  validate(problem);
  return problem;
}

}  // namespace skewdiff
