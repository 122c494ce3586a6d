#include "model/quantity.hpp"

#include <skewdiff/model/limits.hpp>
#include <unordered_map>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {

using Kind = Quantity::Kind;

std::string name_of(const Quantity& quantity) {
  const std::string side = quantity.index == left_side ? "left" : "right";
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
    case Kind::density:
      break;
  }
  return "density";
}

std::vector<Quantity> curve_quantities(std::size_t layers, const Options& options) {
  std::vector<Quantity> all;
  for (const Kind kind : {Kind::flux, Kind::fpt, Kind::absorbed}) {
    for (const std::size_t side : both_sides) all.push_back({kind, side});
  }
  all.push_back({Kind::survival});
  for (std::size_t layer = 0; layer < layers; ++layer) {
    all.push_back({Kind::mass, layer});
  }
  if (options.model == Model::mc1) all.push_back({Kind::mass_on_interfaces});
  if (options.columns.empty()) return all;

  std::unordered_map<std::string, std::size_t> index_of;
  for (std::size_t i = 0; i < all.size(); ++i) index_of.emplace(name_of(all[i]), i);
  std::vector<bool> taken(all.size());
  std::vector<Quantity> chosen;
  for (const std::string& column : options.columns) {
    if (column == "t") continue;
    const auto found = index_of.find(column);
    if (found == index_of.end()) {
      std::vector<std::string> names(all.size());
      for (const auto& [name, index] : index_of) names[index] = name;
      refuse("--columns {} is unknown; {}", in_quotes(column),
             alternatives(column, std::vector<std::string_view>(names.begin(), names.end())));
    }
    if (!taken[found->second]) chosen.push_back(all[found->second]);
    taken[found->second] = true;
  }
  if (chosen.empty()) refuse("--columns needs a column besides t");
  return chosen;
}

void check_result_size(std::size_t rows, std::size_t columns) {
  if (static_cast<double>(rows) * static_cast<double>(columns) > limits::result_values) {
    refuse("{} rows of {} columns are past the limit of {} values; ask for fewer", rows, columns,
           limits::result_values);
  }
}

}  // namespace skewdiff
