#include "io/table_figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <span>

#include "io/column_words.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_groups = 7;
constexpr std::size_t most_columns = 7;
constexpr std::size_t most_error_bars = 30;
constexpr std::size_t most_points_in_line = 4000;
constexpr double standard_errors_in_bar = 2;

/// Rows that belong to one line.
struct Group {
  std::vector<double> key;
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
        label += fmt::format("{}{} = {:.4g}", label.empty() ? "" : ", ",
                             symbol_for(table.columns[c].name), values[c]);
      }
    }
    std::ranges::stable_sort(rows, {},
                             [&](std::size_t row) { return table.columns[abscissa].values[row]; });
    groups.push_back({values, std::move(label), thinned(std::move(rows), most_points_in_line)});
  }
  return groups;
}

/// True if the positive values span enough to want a logarithmic axis.
bool spans_decades(const std::vector<double>& values, double factor) {
  const auto [low, high] = std::ranges::minmax(values);
  return low > 0 && high >= factor * low;
}

/// True for a grid that spans decades and is not evenly spaced.
bool wants_log_axis(const std::vector<double>& values) {
  const std::set distinct(values.begin(), values.end());
  if (distinct.size() < 2 || !spans_decades(values, 50)) return false;
  const double mean_step =
      (*distinct.rbegin() - *distinct.begin()) / static_cast<double>(distinct.size() - 1);
  return *std::next(distinct.begin()) - *distinct.begin() < 0.9 * mean_step;
}

/// The columns of one quantity.
struct Family {
  ColumnWords words;  ///< of the first
  std::vector<std::string> columns{};
};

std::vector<Family> families_of(const Table& table, std::size_t keys, const Drawing& drawing) {
  const std::vector<std::string>& chosen = drawing.columns;
  const auto gather = [&](const auto& is_wanted) {
    std::vector<Family> families;
    for (const Column& column : std::span(table.columns).subspan(keys)) {
      const ColumnWords words = words_for(column.name, drawing.has_amounts);
      if (column.name.ends_with("_se") || !is_wanted(column, words)) continue;
      const auto known = std::ranges::find(
          families, words.quantity, [](const Family& family) { return family.words.quantity; });
      (known == families.end() ? families.emplace_back(Family{words}) : *known)
          .columns.push_back(column.name);
    }
    return families;
  };
  if (!chosen.empty()) {
    return gather([&](const Column& column, const ColumnWords& /*words*/) {
      return std::ranges::count(chosen, column.name) > 0;
    });
  }
  std::vector<Family> usual = gather([](const Column& column, const ColumnWords& words) {
    return words.is_usual &&
           std::ranges::any_of(column.values, [](double y) { return std::abs(y) > 0; });
  });
  if (!usual.empty()) return usual;
  return gather([](const Column& /*column*/, const ColumnWords& /*words*/) { return true; });
}

/// A table with its rows sorted into lines.
struct Lines {
  const Table& table;
  std::size_t abscissa;
  std::vector<Group> groups;

  Series series(const std::string& column, const Group& group) const {
    const std::vector<double>* errors =
        table.has(column + "_se") ? &table[column + "_se"] : nullptr;
    const std::vector<double>& values = table[column];
    Series series;
    if (errors != nullptr || group.rows.size() < 3) {
      series.style =
          group.rows.size() > most_error_bars ? Series::Style::band : Series::Style::points;
    }
    for (const std::size_t row : group.rows) {
      series.x.push_back(table.columns[abscissa].values[row]);
      series.y.push_back(values[row]);
      if (errors) series.errors.push_back(standard_errors_in_bar * (*errors)[row]);
    }
    return series;
  }
};

/// Averages neighbours into a few points, but never across the two rows of a jump. Their errors
/// must be independent.
Series binned(const Series& series) {
  const std::size_t rows = series.x.size();
  const std::size_t in_bin = (rows + most_error_bars - 1) / most_error_bars;
  Series bins{.style = Series::Style::points};
  for (std::size_t first = 0, end = 0; first < rows; first = end) {
    double x = 0;
    double y = 0;
    double variance = 0;
    for (; end < std::min(rows, first + in_bin) &&
           (end == first || series.x[end] != series.x[end - 1]);
         ++end) {
      x += series.x[end];
      y += series.y[end];
      variance += series.errors[end] * series.errors[end];
    }
    const auto count = static_cast<double>(end - first);
    bins.x.push_back(x / count);
    bins.y.push_back(y / count);
    bins.errors.push_back(std::sqrt(variance) / count);
  }
  return bins;
}

/// The mean flux between a few of the times, from the growth of the absorbed share A. That counts
/// every walker, where the flux of a lattice counts only those that leave at one step. Of N walkers
/// a bin takes the share p = ΔA, with the variance p (1 − p)/N; and N follows from A's own.
std::optional<Series> flux_from_absorbed(const Series& absorbed) {
  const auto widest =
      static_cast<std::size_t>(std::ranges::max_element(absorbed.errors) - absorbed.errors.begin());
  const double share = absorbed.y[widest];
  const double unit_error = absorbed.errors[widest] / std::sqrt(share * (1 - share));
  if (!(unit_error > 0 && std::isfinite(unit_error))) return std::nullopt;
  const std::vector<double> t = thinned(absorbed.x, most_error_bars + 1);
  const std::vector<double> shares = thinned(absorbed.y, most_error_bars + 1);
  Series bins{.style = Series::Style::points};
  for (std::size_t i = 1; i < t.size(); ++i) {
    const double p = shares[i] - shares[i - 1];
    const double width = t[i] - t[i - 1];
    bins.x.push_back(t[i] - width / 2);
    bins.y.push_back(p / width);
    bins.errors.push_back(unit_error * std::sqrt(p * (1 - p)) / width);
  }
  return bins;
}

/// A band would be ragged where a histogram is noisy, and would vanish under an exact line. Both
/// become a few points.
Series legible(const Lines& lines, const std::string& column, const Group& group,
               bool has_exact_line) {
  constexpr double ragged = 0.03;  // the mean error bar over the peak
  Series series = lines.series(column, group);
  if (series.style != Series::Style::band) return series;
  if (column.starts_with("flux_") && lines.table.columns[lines.abscissa].name == "t") {
    const std::string absorbed = "absorbed" + column.substr(column.find('_'));
    if (lines.table.has(absorbed + "_se") && lines.table.has(absorbed)) {
      if (auto bins = flux_from_absorbed(lines.series(absorbed, group))) return std::move(*bins);
    }
  }
  const bool is_histogram =
      column.starts_with("flux") || column.starts_with("fpt") || lines.table.has("x");
  const double noise = std::reduce(series.errors.begin(), series.errors.end()) /
                       static_cast<double>(series.errors.size());
  if (is_histogram && noise > ragged * std::ranges::max(series.y)) return binned(series);
  if (!has_exact_line) return series;
  return {.x = thinned(std::move(series.x), most_error_bars),
          .y = thinned(std::move(series.y), most_error_bars),
          .style = Series::Style::points,
          .errors = thinned(std::move(series.errors), most_error_bars)};
}

/// Adds a curve in the next colour, under the exact one if there is one.
void add_curve(Panel& panel, const Lines& lines, const std::optional<Lines>& exact,
               const std::string& column, const Group& group, const std::string& label) {
  std::optional<Series> line;
  if (exact && exact->table.has(column)) {
    const auto twin = std::ranges::find(exact->groups, group.key, &Group::key);
    if (twin != exact->groups.end()) line = exact->series(column, *twin);
  }
  Series series = legible(lines, column, group, line.has_value());
  series.label = label;
  series.colour = panel.series.empty() ? 0 : panel.series.back().colour + 1;
  if (!line && series.style == Series::Style::band) line = Series{.x = series.x, .y = series.y};
  if (line) {
    line->colour = series.colour;
    if (series.style == Series::Style::band) std::swap(line->label, series.label);
  }
  panel.series.push_back(std::move(series));
  if (line) panel.series.push_back(std::move(*line));
}

void scale_y(Panel& panel, bool may_be_log) {
  std::vector<double> peaks;
  std::vector<double> positive;
  bool has_negative = false;
  for (const Series& series : panel.series) {
    const std::size_t first = positive.size();
    for (const double y : series.y) {
      if (y > 0 && std::isfinite(y)) positive.push_back(y);
      has_negative = has_negative || y < 0;
    }
    if (positive.size() > first)
      peaks.push_back(std::ranges::max(std::span(positive).subspan(first)));
  }
  if (has_negative) return;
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

/// Dashes each line that lies on an earlier one for most of its way, so that both show.
void dash_covering_lines(Panel& panel) {
  double peak = 0;
  for (const Series& series : panel.series) {
    for (const double y : series.y) peak = std::isfinite(y) ? std::max(peak, std::abs(y)) : peak;
  }
  const auto covers = [&](const Series& upper, const Series& lower) {
    if (lower.style != Series::Style::line || upper.x != lower.x) return false;
    std::size_t shown = 0;
    std::size_t near = 0;
    for (std::size_t i = 0; i < upper.y.size(); ++i) {
      // Curves that are only together at zero hide nothing of interest.
      if (!(std::abs(lower.y[i]) > (panel.y.is_log ? panel.y.low.value_or(0) : 0.01 * peak)))
        continue;
      ++shown;
      if (std::abs(upper.y[i] - lower.y[i]) <= (panel.y.is_log ? 0.05 * lower.y[i] : 0.005 * peak))
        ++near;
    }
    return 2 * near >= shown;
  };
  for (auto upper = panel.series.begin(); upper != panel.series.end(); ++upper) {
    if (upper->style == Series::Style::line &&
        std::any_of(panel.series.begin(), upper,
                    [&](const Series& lower) { return covers(*upper, lower); }))
      upper->style = Series::Style::dashed;
  }
}

/// One panel, unless several groups take the colours: then each column needs its own.
std::vector<Panel> panels_of(const Family& family, const Lines& lines,
                             const std::optional<Lines>& exact) {
  const Column& x = lines.table.columns[lines.abscissa];
  const bool is_grouped = lines.groups.size() > 1;
  std::vector<Panel> panels;
  for (const std::string& column : family.columns) {
    if (is_grouped || panels.empty()) {
      panels.push_back({.x = {axis_words(x.name), x.name != "x" && wants_log_axis(x.values)},
                        .y = {family.words.quantity}});
    }
    const std::string legend = words_for(column, false).legend;
    if (is_grouped) panels.back().title = legend;
    for (const Group& group : lines.groups) {
      add_curve(panels.back(), lines, exact, column, group,
                is_grouped || legend.empty() ? group.label : legend);
    }
  }
  for (Panel& panel : panels) {
    scale_y(panel, family.words.may_be_log);
    dash_covering_lines(panel);
  }
  return panels;
}

void add_to_title(Panel& panel, std::string_view words) {
  panel.title.append(panel.title.empty() ? "" : "; ").append(words);
}

}  // namespace

Figure figure_of(const Table& table, const Drawing& drawing) {
  const std::optional<Table>& exact = drawing.exact;
  // The keys are the sweep's axes, t and x. One is the abscissa, and the rest tell lines apart.
  const std::size_t keys = drawing.axes + (table.has("t") ? 1 : 0) + (table.has("x") ? 1 : 0);
  if (keys == 0 || table.rows() == 0 || table.columns.size() <= keys)
    return {{{.title = "nothing to draw"}}};
  const std::size_t abscissa = abscissa_of(table, keys);
  Lines lines{table, abscissa, groups_of(table, keys, abscissa)};
  const std::size_t all_groups = lines.groups.size();
  lines.groups = thinned(std::move(lines.groups), most_groups);
  std::optional<Lines> exact_lines;
  if (exact) exact_lines.emplace(Lines{*exact, abscissa, groups_of(*exact, keys, abscissa)});

  Figure figure{.columns = 2};
  for (Family& family : families_of(table, keys, drawing)) {
    const std::size_t all_curves = family.columns.size() * all_groups;
    if (drawing.columns.empty() && family.columns.size() > most_columns)
      family.columns.resize(most_columns);
    const std::size_t drawn = family.columns.size() * lines.groups.size();
    for (Panel& panel : panels_of(family, lines, exact_lines)) {
      if (drawn < all_curves)
        add_to_title(panel, fmt::format("{} of {} curves", drawn, all_curves));
      if (table.has(family.columns.front() + "_se"))
        add_to_title(panel, exact ? "walkers ± 2 s.e.; lines are exact" : "walkers ± 2 s.e.");
      figure.panels.push_back(std::move(panel));
    }
  }
  if (figure.panels.empty()) figure.panels.push_back({.title = "nothing to draw"});
  return figure;
}

}  // namespace skewdiff
