#include <algorithm>
#include <skewdiff/model/results.hpp>
#include <utility>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

std::size_t index_of(const Table& table, std::string_view name) {
  const auto found = std::ranges::find(table.columns, name, &Column::name);
  if (found != table.columns.end()) return static_cast<std::size_t>(found - table.columns.begin());
  std::vector<std::string_view> names;
  names.reserve(table.columns.size());
  for (const Column& column : table.columns) names.emplace_back(column.name);
  refuse("there is no column {}; {}", in_quotes(name), alternatives(name, names));
}

/// ("walls.left.time_in_layer", 2) becomes "time_in_layer_2_left".
std::string column_name(std::string_view path, std::size_t layer) {
  const auto parts = split(path, '.');
  if (parts.front() == "decay") return fmt::format("decay_{}", parts.back());
  std::string name(parts.back());
  if (layer > 0) name += fmt::format("_{}", layer);
  if (parts.size() > 1) name += fmt::format("_{}", parts[1]);
  return name;
}

}  // namespace

bool Table::has(std::string_view name) const {
  return std::ranges::find(columns, name, &Column::name) != columns.end();
}

const std::vector<double>& Table::operator[](std::string_view name) const& {
  return columns[index_of(*this, name)].values;
}

std::vector<double> Table::operator[](std::string_view name) && {
  return std::move(columns[index_of(*this, name)].values);
}

void Table::append(const Table& more) {
  if (columns.empty()) {
    columns = more.columns;
    return;
  }
  if (!std::ranges::equal(columns, more.columns, {}, &Column::name, &Column::name)) {
    refuse("tables with different columns cannot be joined");
  }
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const auto& values = more.columns[c].values;
    columns[c].values.insert(columns[c].values.end(), values.begin(), values.end());
  }
}

void for_each_value(SummaryValues& summary,
                    const std::function<void(std::string_view, std::size_t, double&)>& visit) {
  const auto single = [&](std::string_view path, std::optional<double>& value) {
    if (value) visit(path, 0, *value);
  };
  const auto per_layer = [&](std::string_view path, std::vector<double>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) visit(path, i + 1, values[i]);
  };
  const auto wall = [&](const std::string& path, std::optional<WallSummary>& values) {
    if (!values) return;
    visit(path + "probability", 0, values->probability);
    single(path + "mean_time", values->mean_time);
    single(path + "time_variance", values->time_variance);
    per_layer(path + "time_in_layer", values->time_in_layer);
  };
  const auto steady_wall = [&](const std::string& path, std::optional<SteadyWall>& values) {
    if (!values) return;
    visit(path + "steady_flux", 0, values->steady_flux);
    single(path + "lag_time", values->lag_time);
  };
  wall("walls.left.", summary.left);
  wall("walls.right.", summary.right);
  steady_wall("walls.left.", summary.steady_left);
  steady_wall("walls.right.", summary.steady_right);
  if (summary.decay) {
    visit("decay.probability", 0, summary.decay->probability);
    single("decay.mean_time", summary.decay->mean_time);
  }
  single("escape_probability", summary.escape_probability);
  single("unfinished", summary.unfinished);
  single("mean_time", summary.mean_time);
  per_layer("time_fraction", summary.time_fraction);
  per_layer("mean_path_fraction", summary.mean_path_fraction);
  single("slowest_rate", summary.slowest_rate);
  per_layer("stationary_mass", summary.stationary_mass);
  per_layer("steady_mass", summary.steady_mass);
  single("permeability", summary.permeability);
  single("drift_velocity", summary.drift_velocity);
  single("effective_diffusivity", summary.effective_diffusivity);
}

Table to_table(const Summary& summary) {
  Table table{.diagnostics = summary.diagnostics};
  const auto add = [&](SummaryValues values, std::string_view suffix) {
    for_each_value(values, [&](std::string_view path, std::size_t layer, double value) {
      table.columns.push_back({column_name(path, layer).append(suffix), {value}});
    });
  };
  add(static_cast<const SummaryValues&>(summary), "");
  if (summary.standard_error) add(*summary.standard_error, "_se");
  return table;
}

}  // namespace skewdiff
