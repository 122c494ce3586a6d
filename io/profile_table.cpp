#include "io/profile_table.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

using Row = ProfileRows::Row;

/// A jump is two rows at one x, between others, in a table that runs one way. Anything else with
/// two values at one x is likelier to be two data sets, such as `density` writes for two times.
void check_jumps(const ProfileRows& table, bool runs_one_way, const char* axis) {
  const std::vector<Row>& rows = table.rows;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    if (rows[i].x != rows[i - 1].x) continue;
    if (runs_one_way && i > 1 && i + 1 < rows.size() && rows[i + 1].x != rows[i].x) continue;
    refuse(
        "{0}, {1} {2}: {7} = {3} has the value {4} here but {5} on {1} {6}; keep one data set. A "
        "jump is two rows at one {7} inside a sorted table",
        table.source, table.unit, rows[i].line, rows[i].x, rows[i].value, rows[i - 1].value,
        rows[i - 1].line, axis);
  }
}

}  // namespace

std::array<double, 2> TableUse::span_in_table() const {
  return {std::min(from / x_scale, to / x_scale), std::max(from / x_scale, to / x_scale)};
}

double TableUse::rounding() const {
  return 1e-12 * std::max(std::abs(from), std::abs(to)) / std::abs(x_scale);
}

ProfileRows sorted_rows(ProfileRows table, const char* axis) {
  std::vector<Row>& rows = table.rows;
  if (std::ranges::is_sorted(rows, std::greater(), &Row::x)) std::ranges::reverse(rows);
  const bool runs_one_way = std::ranges::is_sorted(rows, {}, &Row::x);
  if (!runs_one_way) std::ranges::stable_sort(rows, {}, &Row::x);
  const auto is_repeat = [](const Row& a, const Row& b) {
    return a.x == b.x && a.value == b.value;
  };
  rows.erase(std::unique(rows.begin(), rows.end(), is_repeat), rows.end());
  check_jumps(table, runs_one_way, axis);
  if (rows.size() < 2)
    refuse("{} has {} row(s); a profile needs at least 2", table.source, rows.size());
  return table;
}

ProfileRows listed_rows(const std::string& key, const std::vector<double>& x,
                        const std::vector<double>& values, const char* axis) {
  if (x.size() != values.size())
    refuse("{} has {} {} but {} values; give one for each", key, x.size(), axis, values.size());
  ProfileRows table{key, "entry"};
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!std::isfinite(x[i]))
      refuse("{}.{} has {} as entry {}; it must be finite", key, axis, x[i], i + 1);
    table.rows.push_back({x[i], values[i], i + 1});
  }
  return sorted_rows(std::move(table), axis);
}

Profile to_profile(const ProfileRows& table, const TableUse& use) {
  const auto& rows = table.rows;
  const bool is_in_time = use.is_in_time();
  const bool counts_whole = is_in_time || use.takes_all_rows;
  const std::array<double, 2> span =
      counts_whole ? std::array{rows.front().x, rows.back().x} : use.span_in_table();
  const double low = span[0];
  const double high = span[1];
  const double rounding = counts_whole ? 0 : use.rounding();
  const auto after_low = std::ranges::upper_bound(rows, low + rounding, {}, &Row::x);
  const auto at_high = std::ranges::lower_bound(rows, high - rounding, {}, &Row::x);
  if (after_low == rows.begin() || at_high == rows.end()) {
    const Row& end = after_low == rows.begin() ? rows.front() : rows.back();
    refuse("{}, {} {}: the table ends at {} = {}, so it does not cover [{}, {}] for {}{}",
           table.source, table.unit, end.line, use.axis, end.x * use.x_scale, use.from, use.to,
           use.key, use.key == "start.density" ? "; give start.x = [a, b] within it" : "");
  }
  // Rows outside the layer do not count, but the next one on each side shapes the cubic, unless it
  // lies beyond a jump.
  const auto value_of = [&](const Row& row) { return row.value * use.scale + use.offset; };
  const auto is_allowed = [&](const Row& row) {
    // A diffusivity may fall to 0 at a wall.
    const bool is_end = !is_in_time && (row.x == low || row.x == high);
    return std::isfinite(row.value) &&
           (!use.must_be_positive || value_of(row) > 0 || (is_end && value_of(row) == 0));
  };
  auto first = std::min(after_low - 1, at_high);
  auto end = std::max(after_low, at_high + 1);
  if (const auto bad = std::find_if_not(first, end, is_allowed); bad != end) {
    refuse("{}, {} {}: {} is {} at {} = {}; it must be {}", table.source, table.unit, bad->line,
           use.key, value_of(*bad), use.axis, bad->x * use.x_scale,
           use.must_be_positive ? "finite and above 0" : "finite");
  }
  if (counts_whole) end = rows.end();
  if (first != rows.begin() && is_allowed(first[-1]) && first[-1].x != first->x) --first;
  if (end != rows.end() && is_allowed(*end) && end->x != end[-1].x) ++end;
  std::vector<double> x;
  std::vector<double> values;
  for (const Row& row : std::span(first, end)) {
    x.push_back(row.x * use.x_scale);
    values.push_back(value_of(row));
  }
  if (use.x_scale < 0) {
    std::ranges::reverse(x);
    std::ranges::reverse(values);
  }
  return (is_in_time ? Profile::time_table : Profile::table)(std::move(x), std::move(values),
                                                             use.interpolation);
}

}  // namespace skewdiff
