#include "io/table_files.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "io/profile_columns.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// np.savetxt(f, [x, D]) writes x along the first row. Such a file is low and wide.
void check_orientation(const DataFile& file, std::size_t rows, const std::string& axis) {
  if (rows > 3 || file.width() <= 4 || file.has_names() || !file.first_row_is_monotone()) return;
  refuse(
      "{0} has {1} row(s) of {2} numbers, so {3} may run along a row; transpose it, or set "
      "{3}_column",
      file.name(), rows, file.width(), axis);
}

}  // namespace

struct TableFiles::Entry {
  Entry(const std::string& path, const WantedColumns& wanted, std::filesystem::file_time_type time);

  /// Refuses a use for which the axis may be mere row numbers.
  void check_axis(const TableUse& use) const;

  std::filesystem::file_time_type written;
  ProfileRows table;

  RowNumbers row_numbers = RowNumbers::no;
  std::array<double, 2> next_column_span{HUGE_VAL, -HUGE_VAL};
  std::string doubt;
};

TableFiles::Entry::Entry(const std::string& path, const WantedColumns& wanted,
                         std::filesystem::file_time_type time)
    : written(time) {
  DataFile file(path);
  const ProfileColumns columns = profile_columns(file, wanted);
  row_numbers = columns.row_numbers;
  doubt = doubt_of_axis(file, wanted.axis);
  table = {file.name(), file.unit()};
  while (file.next_row()) {
    if (table.rows.size() == limits::profile_rows)
      file.reject(fmt::format("a profile may have up to {} rows", limits::profile_rows));
    table.rows.push_back(
        {file.finite_number(columns.axis), file.number(columns.values), file.line()});
    if (row_numbers == RowNumbers::no) continue;
    if (const auto next = file.peek(columns.axis + 1)) {
      next_column_span = {std::min(next_column_span[0], *next),
                          std::max(next_column_span[1], *next)};
    }
  }
  if (wanted.axis_column.empty()) check_orientation(file, table.rows.size(), wanted.axis);
  table.account = file.account();
  table = sorted_rows(std::move(table), wanted.axis.c_str());
}

void TableFiles::Entry::check_axis(const TableUse& use) const {
  if (row_numbers == RowNumbers::no) return;
  // A table that counts whole has no layer to tell its columns apart by.
  bool is_doubtful = row_numbers == RowNumbers::likely;
  if (!use.is_in_time() && !use.takes_all_rows) {
    const auto [low, high] = use.span_in_table();
    const double rounding = use.rounding();
    const bool next_covers_layer =
        next_column_span[0] <= low + rounding && next_column_span[1] >= high - rounding;
    const bool axis_fits_layer = std::abs(table.rows.front().x - low) <= rounding &&
                                 std::abs(table.rows.back().x - high) <= rounding;
    // Likely row numbers need both signs to be cleared, and possible ones either.
    is_doubtful =
        is_doubtful ? next_covers_layer || !axis_fits_layer : next_covers_layer && !axis_fits_layer;
  }
  if (is_doubtful) refuse("{}", doubt);
}

Profile TableFiles::profile(const std::string& file, const std::string& x_column,
                            const std::string& column, const TableUse& use) {
  const WantedColumns wanted{x_column, column, use.axis,
                             use.key.ends_with("initial") ? "concentration" : "density"};
  const std::array source{file, x_column, column, wanted.axis, wanted.quantity};
  // A pipe can be read only once.
  std::error_code ignored;
  const auto written = std::filesystem::is_regular_file(file, ignored)
                           ? std::filesystem::last_write_time(file, ignored)
                           : std::filesystem::file_time_type();
  std::unique_lock lock(mutex_);
  const auto known = entries_.find(source);
  if (known == entries_.end() || known->second->written != written)
    entries_.insert_or_assign(source, std::make_shared<const Entry>(file, wanted, written));
  const std::shared_ptr<const Entry> entry = entries_.at(source);
  lock.unlock();
  entry->check_axis(use);
  return to_profile(entry->table, use);
}

std::vector<FileAccount> TableFiles::accounts() const {
  const std::lock_guard lock(mutex_);
  std::vector<FileAccount> all;
  all.reserve(entries_.size());
  for (const auto& [source, entry] : entries_) all.push_back(entry->table.account);
  return all;
}

}  // namespace skewdiff
