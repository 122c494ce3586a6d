#include "model/quantity.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"
#include "model/unbounded.hpp"

namespace skewdiff {

using Kind = Quantity::Kind;

namespace {

/// All the usual quantities, or else those of them and of the optional ones that the options name.
std::vector<Quantity> chosen_from(std::vector<Quantity> all, const std::vector<Quantity>& optional,
                                  const Options& options) {
  if (options.columns.empty()) return all;
  all.insert(all.end(), optional.begin(), optional.end());
  // Each column that is wanted, with its quantity once that is found.
  std::map<std::string_view, std::optional<Quantity>> wanted;
  for (const std::string& column : options.columns) wanted[column];
  wanted.erase("t");
  std::size_t missing = wanted.size();
  for (auto quantity = all.begin(); quantity != all.end() && missing > 0; ++quantity) {
    if (const auto found = wanted.find(name_of(*quantity)); found != wanted.end()) {
      found->second = *quantity;
      --missing;
    }
  }
  std::vector<Quantity> chosen;
  for (const std::string& column : options.columns) {
    const auto entry = wanted.extract(column);
    if (entry.empty()) continue;  // t, or a repeat
    if (!entry.mapped()) {
      std::vector<std::string> names(all.size());
      std::ranges::transform(all, names.begin(), [](const Quantity& q) { return name_of(q); });
      refuse("--columns {} is unknown; {}", in_quotes(column),
             alternatives(column, std::vector<std::string_view>(names.begin(), names.end())));
    }
    chosen.push_back(*entry.mapped());
  }
  if (chosen.empty()) refuse("--columns needs a column besides t");
  return chosen;
}

std::vector<Quantity> particle_quantities(std::size_t layers, bool has_walls,
                                          const Options& options) {
  std::vector<Quantity> all;
  all.reserve(layers + 12);
  for (const Kind kind : {Kind::flux, Kind::fpt, Kind::absorbed}) {
    for (const std::size_t side : both_sides) {
      if (has_walls) all.push_back({kind, side});
    }
  }
  all.push_back({Kind::survival});
  for (std::size_t layer = 0; layer < layers; ++layer) all.push_back({Kind::mass, layer});
  if (options.model == Model::mc1) all.push_back({Kind::mass_on_interfaces});
  return all;
}

/// What a load that reaches to infinity makes infinite is left out.
std::vector<Quantity> concentration_quantities(const Problem& problem) {
  std::vector<Quantity> all;
  for (const Kind kind : {Kind::flux, Kind::absorbed}) {
    for (const std::size_t side : both_sides) {
      if (!problem.is_ring()) all.push_back({kind, side});
    }
  }
  if (!holds_infinite_amount(problem)) all.push_back({Kind::total_mass});
  for (std::size_t layer = 0; layer < problem.layers.size(); ++layer) {
    if (!holds_infinite_amount(problem.layers[layer])) all.push_back({Kind::mass, layer});
  }
  for (const std::size_t side : both_sides) {
    if (wall_at(problem, side).volume) all.push_back({Kind::reservoir, side});
  }
  return all;
}

}  // namespace

std::string name_of(const Quantity& quantity) {
  const std::string side = side_name(quantity.index);
  switch (quantity.kind) {
    case Kind::flux:
      return "flux_" + side;
    case Kind::fpt:
      return "fpt_" + side;
    case Kind::absorbed:
      return "absorbed_" + side;
    case Kind::survival:
      return "survival";
    case Kind::mass:
      return "mass_" + std::to_string(quantity.index + 1);
    case Kind::mass_on_interfaces:
      return "mass_on_interfaces";
    case Kind::total_mass:
      return "mass";
    case Kind::decayed:
      return "decayed";
    case Kind::reservoir:
      return "reservoir_" + side;
    case Kind::mean_x:
      return "mean_x";
    case Kind::variance_x:
      return "variance_x";
    case Kind::msd:
      return "msd";
    case Kind::density:
      break;
  }
  return "density";
}

std::vector<Quantity> curve_quantities(const Problem& problem, const Options& options) {
  std::vector<Quantity> all =
      problem.is_particle_problem()
          ? particle_quantities(problem.layers.size(), !problem.is_ring(), options)
          : concentration_quantities(problem);
  const bool decays_without_end = std::ranges::any_of(problem.layers, [](const Layer& layer) {
    return !layer.decay.is_zero() && holds_infinite_amount(layer);
  });
  if (problem.has_decay() && !decays_without_end) all.push_back({Kind::decayed});
  std::vector<Quantity> optional;
  if (!options.columns.empty() && !holds_infinite_amount(problem))
    optional = {{Kind::mean_x}, {Kind::variance_x}};
  if (problem.start.is_point()) optional.push_back({Kind::msd});
  return chosen_from(std::move(all), optional, options);
}

std::vector<Quantity> curve_quantities(std::size_t layers, const Options& options) {
  return chosen_from(particle_quantities(layers, true, options), {}, options);
}

void check_result_size(std::size_t rows, std::size_t columns) {
  if (static_cast<double>(rows) * static_cast<double>(columns) > limits::result_values) {
    refuse("{} rows of {} columns are past the limit of {} values; ask for fewer", rows, columns,
           limits::result_values);
  }
}

}  // namespace skewdiff
