#pragma once

#include <skewdiff/io/samples_file.hpp>
#include <span>

#include "io/data/roles.hpp"
#include "io/data/row_filter.hpp"

namespace skewdiff {

/// What the readers of all kinds of data share while they turn rows into the standard columns.
class Arrangement {
 public:
  /// The arguments must outlive this.
  Arrangement(Rows& rows, const Problem& problem, const DataOptions& options);

  Rows& rows() { return rows_; }
  Roles& roles() { return roles_; }
  const Problem& problem() const { return problem_; }
  const DataOptions& options() const { return options_; }

  /// The column with one of these names, or a count of steps. Empty if --at gives the time.
  std::optional<std::size_t> take_time(std::initializer_list<std::string_view> names);
  /// Of the current row, given what take_time() returned.
  double time_in(std::optional<std::size_t> column);

  /// Names the columns of the result, and checks that the options suit this `kind` of data.
  void begin(std::string_view kind, const std::vector<std::string>& names);
  /// Moves to the next row that --where keeps.
  bool next_row();
  /// Adds a row to the result, with the current values of the columns of --by.
  void add(std::span<const double> values);
  Table finish();

  /// Refuses rows whose meaning needs a guess, and prints flags that would settle it.
  [[noreturn]] void refuse_unknown_columns() const;

 private:
  Rows& rows_;
  const Problem& problem_;
  const DataOptions& options_;
  Roles roles_;
  RowFilter filter_;
  std::vector<std::size_t> conditions_;
  Table result_;
};

Table read_exits(Arrangement& data);
Table read_positions(Arrangement& data);
Table read_wide(Arrangement& data);

}  // namespace skewdiff
