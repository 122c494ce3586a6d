#include "io/table_files.hpp"

#include <algorithm>
#include <array>
#include <skewdiff/model/limits.hpp>

#include "io/cells.hpp"
#include "io/data_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

std::string plain_name_of(const DataFile& file, std::size_t column) {
  return file.has_names() ? without_unit(file.names()[column]) : "";
}

bool is_named_as_axis(const DataFile& file, std::size_t column) {
  constexpr auto axes = std::to_array<std::string_view>(
      {"x", "y", "z", "r", "t", "position", "pos", "distance", "depth", "radius", "time"});
  return std::ranges::count(axes, plain_name_of(file, column)) > 0;
}

/// True for a column of labels, and for one that is named as pandas and R name the row numbers.
bool is_row_label(const DataFile& file, std::size_t column) {
  if (!file.is_numeric(column)) return true;
  if (!file.has_names()) return false;
  const std::string name = plain_name_of(file, column);
  return name.empty() || name == "index" || name.starts_with("unnamed:") ||
         name.starts_with("level_");
}

/// True for a column that may only number the rows, before one that could well be the axis itself.
bool may_count_rows(const DataFile& file, std::size_t column) {
  if (column + 2 >= file.width()) return false;
  const bool counts = file.trend(column) == Trend::counting;
  if (is_named_as_axis(file, column + 1)) return counts || !is_named_as_axis(file, column);
  constexpr auto quantities = std::to_array<std::string_view>(
      {"d", "diffusivity", "eta", "viscosity", "u", "g", "potential", "pmf", "drift", "value"});
  if (!counts || is_named_as_axis(file, column) ||
      std::ranges::count(quantities, plain_name_of(file, column + 1)) > 0)
    return false;
  return file.trend(column + 1) >= (file.has_names() ? Trend::monotone : Trend::even);
}

/// The first column after any row labels, unless the header says otherwise. A title such as "D
/// against x" can pass for a header, so the axis's name counts only with more to vouch for it.
std::size_t default_axis_column(const DataFile& file, const std::string& axis,
                                const std::string& column) {
  const auto named = file.find(axis);
  const bool is_column_named = !column.empty() && !parse_number(column);
  if (is_column_named && file.width() == 2 && file.resolve(column) == 0 &&
      is_named_as_axis(file, 1))
    return 1;
  std::size_t first = 0;
  while (first + 2 < file.width() && is_row_label(file, first)) ++first;

  bool is_doubtful = file.header_may_be_title();
  if (first > 0 && !(named && (*named == first || is_column_named))) {
    is_doubtful = is_doubtful || !file.has_names() ||
                  !(is_named_as_axis(file, first) || file.trend(first) >= Trend::even);
  }
  const std::size_t chosen = named && is_column_named ? *named : first;
  if (named && *named != chosen)
    is_doubtful = is_doubtful || column.empty() || file.trend(*named) != Trend::none;
  if (may_count_rows(file, chosen))
    is_doubtful = is_doubtful || column.empty() || file.resolve(column) != chosen + 1;
  if (is_doubtful) {
    refuse("{}: the first column may not be {}; set x_column. It has {}", file.name(), axis,
           file.describe_columns());
  }
  return chosen;
}

/// The columns of x and of the values.
std::array<std::size_t, 2> profile_columns(const DataFile& file, const std::string& x_column,
                                           const std::string& column, const std::string& axis,
                                           const std::string& quantity) {
  // What `density` writes: t, x, and the density, the concentration or both.
  if (axis == "x" && x_column.empty() && column.empty() && file.find("t") && file.find("x")) {
    if (const auto values = file.find(quantity)) return {*file.find("x"), *values};
  }
  const std::size_t x =
      x_column.empty() ? default_axis_column(file, axis, column) : file.resolve(x_column);
  const std::size_t values = column.empty() ? (x + 1) % file.width() : file.resolve(column);
  if (x == values) {
    refuse(
        "{0}: column {1} would hold both {2} and the values; set x_column to that of {2}. It has "
        "{3}",
        file.name(), x + 1, axis, file.describe_columns());
  }
  return {x, values};
}

ProfileRows read_rows(const std::array<std::string, 4>& source, const char* axis) {
  const auto& [path, x_column, column, quantity] = source;
  DataFile file(path);
  const auto [x, value] = profile_columns(file, x_column, column, axis, quantity);
  ProfileRows table{file.name(), file.unit()};
  while (file.next_row()) {
    if (table.rows.size() == limits::profile_rows)
      file.reject(fmt::format("a profile may have up to {} rows", limits::profile_rows));
    table.rows.push_back({file.finite_number(x), file.number(value), file.line()});
  }
  if (table.rows.size() <= 3 && file.width() > 4 && !file.has_names() && x_column.empty()) {
    refuse(
        "{} has {} row(s) of {} numbers, so {} may run along a row; transpose it, or set x_column",
        file.name(), table.rows.size(), file.width(), axis);
  }
  table.account = file.account();
  return sorted_rows(std::move(table), axis);
}

}  // namespace

Profile TableFiles::profile(const std::string& file, const std::string& x_column,
                            const std::string& column, const TableUse& use) {
  const std::array<std::string, 4> source{
      file, x_column, column, use.key.ends_with("initial") ? "concentration" : "density"};
  // A pipe can be read only once.
  std::error_code ignored;
  const auto written = std::filesystem::is_regular_file(file, ignored)
                           ? std::filesystem::last_write_time(file, ignored)
                           : std::filesystem::file_time_type();
  std::unique_lock lock(mutex_);
  const auto known = entries_.find(source);
  if (known == entries_.end() || known->second.written != written)
    entries_[source] = {written, std::make_shared<ProfileRows>(read_rows(source, use.axis))};
  const std::shared_ptr<const ProfileRows> rows = entries_[source].rows;
  lock.unlock();
  return to_profile(*rows, use);
}

std::vector<FileAccount> TableFiles::accounts() const {
  const std::lock_guard lock(mutex_);
  std::vector<FileAccount> all;
  all.reserve(entries_.size());
  for (const auto& [source, entry] : entries_) all.push_back(entry.rows->account);
  return all;
}

}  // namespace skewdiff
