#pragma once

#include <array>
#include <skewdiff/io/file_account.hpp>
#include <skewdiff/model/profile.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// How a table becomes a profile.
struct TableUse {
  std::string key;  ///< such as "layer.1.diffusivity", for messages
  double scale = 1;
  double x_scale = 1;
  Interpolation interpolation = Interpolation::monotone_cubic;
  double from = 0;  ///< the table must cover [from, to]
  double to = 0;
  bool must_be_positive = false;
  double offset = 0;            ///< added after `scale`
  const char* axis = "x";       ///< or "t", for messages
  bool takes_all_rows = false;  ///< for a start that names no range in an unbounded medium

  bool is_in_time() const { return std::string_view(axis) == "t"; }
  /// [from, to] in the table's own units, in rising order.
  std::array<double, 2> span_in_table() const;
  /// By how much a row may miss an end of that span.
  double rounding() const;
};

/// Rows in any order, as they were written.
struct ProfileRows {
  struct Row {
    double x;
    double value;
    std::size_t line;
  };

  std::string source;         ///< the file or the key
  const char* unit = "line";  ///< what Row::line counts
  std::vector<Row> rows{};    ///< by x
  FileAccount account{};
};

/// Sorts the rows and drops repeats. Refuses two values at one x, unless they make a jump.
ProfileRows sorted_rows(ProfileRows table, const char* axis);

ProfileRows listed_rows(const std::string& key, const std::vector<double>& x,
                        const std::vector<double>& values, const char* axis = "x");

/// Refuses a table that is too short, and a value that is not allowed.
Profile to_profile(const ProfileRows& table, const TableUse& use);

}  // namespace skewdiff
