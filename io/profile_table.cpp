#include "io/profile_table.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>
#include <span>

#include "io/data_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

using Row = ProfileRows::Row;

/// Sorts the rows and drops repeats.
ProfileRows tidied(ProfileRows table) {
  auto& rows = table.rows;
  if (!std::ranges::is_sorted(rows, {}, &Row::x)) std::ranges::stable_sort(rows, {}, &Row::x);
  const auto is_repeat = [&](const Row& first, const Row& second) {
    if (first.x == second.x && first.value != second.value) {
      refuse(
          "{0}, {1} {2}: x = {3} has the value {4} here but {5} on {1} {6}; for a jump, start a "
          "new layer there",
          table.source, table.unit, second.line, second.x, second.value, first.value, first.line);
    }
    return first.x == second.x;
  };
  rows.erase(std::unique(rows.begin(), rows.end(), is_repeat), rows.end());
  if (rows.size() < 2)
    refuse("{} has {} row(s); a profile needs at least 2", table.source, rows.size());
  return table;
}

/// The first, unless the header says otherwise. A title such as "D against x" can pass for a
/// header, so the name x counts only with more to vouch for it.
std::size_t default_x_column(const DataFile& file, const std::string& column) {
  const auto named = file.find("x");
  if (named && (file.may_have_index() || (!column.empty() && !parse_number(column)))) return *named;
  if (file.may_have_index() || (column.empty() && named.value_or(0) != 0)) {
    refuse("{}: the first column may not be x; set x_column. It has {}", file.name(),
           file.describe_columns());
  }
  return 0;
}

}  // namespace

ProfileRows read_rows(const std::filesystem::path& path, const std::string& x_column,
                      const std::string& column) {
  DataFile file(path);
  const std::size_t x = x_column.empty() ? default_x_column(file, column) : file.resolve(x_column);
  const std::size_t value = column.empty() ? (x + 1) % file.width() : file.resolve(column);
  if (x == value) {
    refuse("{}: column {} would hold both x and the values; set x_column to that of x. It has {}",
           file.name(), x + 1, file.describe_columns());
  }
  ProfileRows table{file.name()};
  while (file.next_row()) {
    if (table.rows.size() == limits::profile_rows)
      file.reject(fmt::format("a profile may have up to {} rows", limits::profile_rows));
    table.rows.push_back({file.finite_number(x), file.number(value), file.line()});
  }
  return tidied(std::move(table));
}

ProfileRows listed_rows(const std::string& key, const std::vector<double>& x,
                        const std::vector<double>& values) {
  if (x.size() != values.size())
    refuse("{} has {} x but {} values; give one for each", key, x.size(), values.size());
  ProfileRows table{key, "entry"};
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isfinite(x[i]))
      refuse("{}.x has {} as entry {}; it must be finite", key, x[i], i + 1);
    table.rows.push_back({x[i], values[i], i + 1});
  }
  return tidied(std::move(table));
}

Profile to_profile(const ProfileRows& table, const TableUse& use) {
  const double low = std::min(use.from / use.x_scale, use.to / use.x_scale);
  const double high = std::max(use.from / use.x_scale, use.to / use.x_scale);
  const double rounding = 1e-12 * std::max(std::abs(low), std::abs(high));
  const auto& rows = table.rows;
  const auto after_low = std::ranges::upper_bound(rows, low + rounding, {}, &Row::x);
  const auto at_high = std::ranges::lower_bound(rows, high - rounding, {}, &Row::x);
  if (after_low == rows.begin() || at_high == rows.end()) {
    const Row& end = after_low == rows.begin() ? rows.front() : rows.back();
    refuse("{}, {} {}: the table ends at x = {}, so it does not cover [{}, {}] for {}",
           table.source, table.unit, end.line, end.x * use.x_scale, use.from, use.to, use.key);
  }
  // Rows outside the layer do not count, but the next one on each side shapes the cubic.
  const auto is_allowed = [&](const Row& row) {
    return std::isfinite(row.value) && (!use.must_be_positive || row.value * use.scale > 0);
  };
  auto first = std::min(after_low - 1, at_high);
  auto end = std::max(after_low, at_high + 1);
  if (const auto bad = std::find_if_not(first, end, is_allowed); bad != end) {
    refuse("{}, {} {}: {} is {} at x = {}; it must be {}", table.source, table.unit, bad->line,
           use.key, bad->value * use.scale, bad->x * use.x_scale,
           use.must_be_positive ? "finite and above 0" : "finite");
  }
  if (first != rows.begin() && is_allowed(first[-1])) --first;
  if (end != rows.end() && is_allowed(*end)) ++end;
  std::vector<double> x;
  std::vector<double> values;
  for (const Row& row : std::span(first, end)) {
    x.push_back(row.x * use.x_scale);
    values.push_back(row.value * use.scale);
  }
  if (use.x_scale < 0) {
    std::ranges::reverse(x);
    std::ranges::reverse(values);
  }
  return Profile::table(std::move(x), std::move(values), use.interpolation);
}

}  // namespace skewdiff
