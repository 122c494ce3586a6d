#include "io/profile_reader.hpp"

#include <cmath>

#include "model/formula.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// A long sweep of a parameter would otherwise keep a formula for each of its points.
constexpr std::size_t most_cached_formulas = 256;

double read_scale(const Key& table, std::string_view name) {
  const double scale = table.number_at(name).value_or(1);
  if (!std::isfinite(scale) || (scale == 0 && name != "scale"))
    table.find(name)->reject("it must be finite and not 0");
  return scale;
}

std::string read_column(const Key& table, std::string_view name) {
  const auto column = table.find(name);
  if (!column) return "";
  return column->value().is_number() ? fmt::format("{}", column->number()) : column->text();
}

}  // namespace

Profile FormulaCache::profile(const std::string& text, const Parameters& parameters,
                              bool is_viscosity) {
  Parameters used;
  for (const std::string& name : names_in(text)) {
    if (const auto found = parameters.find(name); found != parameters.end()) used.insert(*found);
  }
  const std::scoped_lock lock(mutex_);
  std::tuple key{text, std::move(used), is_viscosity};
  if (const auto known = profiles_.find(key); known != profiles_.end()) return known->second;
  if (profiles_.size() >= most_cached_formulas) profiles_.clear();
  const Profile formula = Profile::formula(text, parameters);
  return profiles_[std::move(key)] = is_viscosity ? Profile::from_viscosity(formula) : formula;
}

Profile ProfileReader::in_x(const Key& key, std::array<double, 2> range) const {
  return read(key, {.key = key.path(), .from = range[0], .to = range[1]}, false);
}

Profile ProfileReader::start_density(const Key& key, std::array<double, 2>& range) const {
  const bool takes_all_rows = key.value().is_object() && std::isinf(range[1] - range[0]);
  Profile density = read(
      key, {.key = key.path(), .from = range[0], .to = range[1], .takes_all_rows = takes_all_rows},
      false);
  if (const auto rows = density.knots(); takes_all_rows && !rows.empty())
    range = {std::max(range[0], rows.front()), std::min(range[1], rows.back())};
  return density;
}

Profile ProfileReader::diffusivity(const Key& key, std::array<double, 2> range,
                                   bool is_viscosity) const {
  if (key.value().is_number() && !(key.number() > 0 && std::isfinite(key.number())))
    key.reject("it must be finite and above 0");
  return read(key, {.key = key.path(), .from = range[0], .to = range[1], .must_be_positive = true},
              is_viscosity);
}

Profile ProfileReader::in_time(const Key& key) const {
  return read(key, {.key = key.path(), .axis = "t"}, false);
}

Profile ProfileReader::read(const Key& key, TableUse use, bool is_viscosity) const {
  if (key.value().is_string()) {
    try {
      return sources_.formulas.profile(key.text(), parameters_, is_viscosity);
    } catch (const InputError& error) {
      refuse("{}: {}", key.path(), error.what());
    }
  }
  Profile profile;
  if (key.value().is_number()) {
    profile = key.number();
  } else if (key.value().is_object()) {
    profile = read_table(key, std::move(use));
  } else if (key.value().is_null() && sources_.given.contains(key.path())) {
    profile = sources_.given.at(key.path());
  } else {
    key.reject(fmt::format(
        R"(it must be a number, a "formula in {}", or a table such as {{ file = "d.csv" }})",
        use.axis));
  }
  return is_viscosity ? Profile::from_viscosity(profile) : profile;
}

Profile ProfileReader::read_table(const Key& key, TableUse use) const {
  // A layer's profile too may be a table against t, if it is written in place or names a t_column.
  if (key.find("t") || key.find("t_column")) use.axis = "t";
  const std::string axis = use.axis;
  const std::string axis_scale = key.find("x_scale") ? "x_scale" : axis + "_scale";
  const std::string axis_column = key.find("x_column") ? "x_column" : axis + "_column";
  if (key.find("values")) {
    key.allow({axis, "values", "scale", "offset", axis_scale, "interpolation"});
  } else {
    key.allow({"file", "column", axis_column, "scale", "offset", axis_scale, "interpolation"});
  }
  use.scale = read_scale(key, "scale");
  use.x_scale = read_scale(key, axis_scale);
  use.offset = key.number_at("offset").value_or(0);
  if (!std::isfinite(use.offset)) key.find("offset")->reject("it must be finite");
  const auto interpolation = key.find("interpolation");
  if (interpolation && interpolation->choice({"linear", "monotone-cubic", "cubic", "pchip"}) == 0)
    use.interpolation = Interpolation::linear;
  if (axis == "x" && !use.takes_all_rows && !std::isfinite(use.to - use.from)) {
    refuse("{} is a table, which cannot cover an infinite layer; give the table a layer of its own",
           key.path());
  }
  if (const auto values = key.find("values")) {
    return to_profile(listed_rows(key.path(), key.require(axis, "a list of numbers").numbers(),
                                  values->numbers(), use.axis),
                      use);
  }
  return sources_.tables.profile(key.require("file", "the name of a table file").text(),
                                 read_column(key, axis_column), read_column(key, "column"), use);
}

}  // namespace skewdiff
