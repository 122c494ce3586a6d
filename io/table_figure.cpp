#include "io/table_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

namespace skewdiff {
namespace {

constexpr std::size_t most_groups = 7;
constexpr std::size_t most_columns = 7;

/// Columns whose names start alike share a panel.
struct Family {
  std::vector<std::string_view> prefixes;
  const char* label;
  bool may_be_log;
};

/// Rows that belong to one line.
struct Group {
  std::string label;
  std::vector<std::size_t> rows;
};

/// Of many, some that are evenly spread.
template <class Item>
std::vector<Item> thinned(std::vector<Item> items, std::size_t most) {
  if (items.size() <= most) return items;
  std::vector<Item> kept;
  for (std::size_t k = 0; k < most; ++k)
    kept.push_back(std::move(items[k * (items.size() - 1) / (most - 1)]));
  return kept;
}

/// Of the first columns, the one with the most distinct values. On a tie the later.
std::size_t abscissa_of(const Table& table, std::size_t keys) {
  std::size_t best = 0;
  std::size_t most = 0;
  for (std::size_t c = 0; c < keys; ++c) {
    const std::vector<double>& values = table.columns[c].values;
    // A few values of t or x still make a curve.
    const bool is_natural =
        c + 1 == keys && (table.columns[c].name == "t" || table.columns[c].name == "x");
    const std::size_t distinct = std::set(values.begin(), values.end()).size();
    if (distinct < most && !(is_natural && distinct > most_groups)) continue;
    best = c;
    most = distinct;
  }
  return best;
}

/// Groups rows by their values in the first columns but the abscissa, each in the order of that.
std::vector<Group> groups_of(const Table& table, std::size_t keys, std::size_t abscissa) {
  std::map<std::vector<double>, std::vector<std::size_t>> rows_by_key;
  std::vector<double> key(keys);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t c = 0; c < keys; ++c)
      key[c] = c == abscissa ? 0 : table.columns[c].values[row];
    rows_by_key[key].push_back(row);
  }
  std::vector<Group> groups;
  for (auto& [values, rows] : rows_by_key) {
    std::string label;
    for (std::size_t c = 0; c < keys; ++c) {
      if (c != abscissa) {
        label += fmt::format("{}{} = {:.4g}", label.empty() ? "" : ", ", table.columns[c].name,
                             values[c]);
      }
    }
    std::ranges::stable_sort(rows, {},
                             [&](std::size_t row) { return table.columns[abscissa].values[row]; });
    groups.push_back({std::move(label), thinned(std::move(rows), 4000)});
  }
  return groups;
}

/// True if the positive values span enough to want a logarithmic axis.
bool spans_decades(const std::vector<double>& values, double factor) {
  const auto [low, high] = std::ranges::minmax(values);
  return low > 0 && high >= factor * low;
}

Series series_of(const Table& table, const Column& x, const Column& y, const Group& group) {
  const bool has_errors = table.has(y.name + "_se");
  Series series{.style = has_errors || group.rows.size() < 3 ? Series::Style::points
                                                             : Series::Style::line};
  const std::vector<double>* errors = has_errors ? &table[y.name + "_se"] : nullptr;
  for (const std::size_t row : group.rows) {
    series.x.push_back(x.values[row]);
    series.y.push_back(y.values[row]);
    if (errors) series.errors.push_back((*errors)[row]);
  }
  return series;
}

void scale_y(Panel& panel, bool may_be_log) {
  std::vector<double> peaks;
  std::vector<double> positive;
  for (const Series& series : panel.series) {
    std::ranges::copy_if(series.y, std::back_inserter(positive), [](double y) { return y > 0; });
    if (std::ranges::max(series.y) > 0) peaks.push_back(std::ranges::max(series.y));
  }
  panel.y.is_log = may_be_log && panel.x.is_log && !peaks.empty() && spans_decades(positive, 30);
  if (!panel.y.is_log) {
    panel.y.low = 0;
    return;
  }
  // The exponential ends would squeeze the rest, so the axis stops some way under the lowest peak,
  // and further down for a long span of times, over which a power law may run.
  const auto [first, last] = std::ranges::minmax(panel.series.front().x);
  const double floor = std::min(std::ranges::min(peaks) / 1e3,
                                std::ranges::max(peaks) * std::pow(first / last, 1.5));
  if (std::ranges::min(positive) < floor) panel.y.low = floor;
}

std::vector<Family> families_of(const Table& table) {
  if (table.has("density")) return {{{"density"}, "density", false}};
  if (table.has("t")) {
    const bool has_flux = table.has("flux_left") || table.has("flux_right");
    return {has_flux ? Family{{"flux_"}, "flux", true}
                     : Family{{"fpt_"}, "first-passage density", true},
            {{"absorbed_", "survival", "mass_"}, "probability", false}};
  }
  return {{{"probability_", "stationary_mass"}, "probability", false},
          {{"mean_time"}, "mean time", true},
          {{"time_fraction", "mean_path_fraction"}, "fraction of the time", false},
          {{"slowest_rate"}, "rate", true}};
}

std::vector<const Column*> members(const Table& table, std::size_t first, const Family& family) {
  std::vector<const Column*> columns;
  for (const Column& column : std::span(table.columns).subspan(first)) {
    const bool belongs = std::ranges::any_of(
        family.prefixes, [&](std::string_view prefix) { return column.name.starts_with(prefix); });
    if (belongs && !column.name.ends_with("_se") && std::ranges::max(column.values) > 0)
      columns.push_back(&column);
  }

  return columns;
}

}  // namespace

Figure figure_of(const Table& table, std::size_t axes) {
  // The keys are the axes of the sweep, t and x. One is the abscissa, and the rest tell lines
  // apart.
  const std::size_t keys = axes + (table.has("t") ? 1 : 0) + (table.has("density") ? 1 : 0);
  const std::size_t abscissa = abscissa_of(table, keys);
  const Column& x = table.columns[abscissa];
  std::vector<Group> groups = groups_of(table, keys, abscissa);
  const std::size_t all_groups = groups.size();
  groups = thinned(std::move(groups), most_groups);
  const Axis x_axis{x.name, x.name != "x" && spans_decades(x.values, 50)};
  Figure figure{.columns = 2};
  for (const Family& family : families_of(table)) {
    // Several groups take the colours, and then each column needs a panel of its own.
    const std::size_t first_panel = figure.panels.size();
    const std::vector<const Column*> columns = members(table, keys, family);
    const std::size_t drawn = std::min(columns.size(), most_columns);
    const std::string title =
        drawn * groups.size() < columns.size() * all_groups
            ? fmt::format("{} of {} curves", drawn * groups.size(), columns.size() * all_groups)
            : "";
    for (const Column* column : std::span(columns).first(drawn)) {
      if (groups.size() > 1 || figure.panels.size() == first_panel) {
        figure.panels.push_back(
            {.title = title, .x = x_axis, .y = {groups.size() > 1 ? column->name : family.label}});
      }
      for (const Group& group : groups) {
        std::vector<Series>& lines = figure.panels.back().series;
        lines.push_back(series_of(table, x, *column, group));
        lines.back().label = groups.size() > 1 || table.has("density") ? group.label : column->name;
        lines.back().colour = static_cast<int>(lines.size()) - 1;
      }
    }
    for (Panel& panel : std::span(figure.panels).subspan(first_panel))
      scale_y(panel, family.may_be_log);
  }
  if (figure.panels.empty()) figure.panels.push_back({.title = "every value is 0", .x = {x.name}});
  return figure;
}

}  // namespace skewdiff
