#include "io/profile_columns.hpp"

#include <algorithm>
#include <initializer_list>

#include "io/cells.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

std::string plain_name_of(const DataFile& file, std::size_t column) {
  return file.has_names() ? without_unit(file.names()[column]) : "";
}

/// True if the name begins with one of these words: "z_nm" and "Coord1" do with "z" and "coord".
bool is_named(const DataFile& file, std::size_t column,
              std::initializer_list<std::string_view> words) {
  const std::string name = plain_name_of(file, column);
  return std::ranges::count(words, name.substr(0, name.find_first_of("_0123456789"))) > 0;
}

bool is_named_as_place(const DataFile& file, std::size_t column) {
  return is_named(file, column,
                  {"x", "z", "position", "pos", "coord", "distance", "depth", "radius", "time"});
}

/// y, r and t may as well be the values, a resistance and a temperature.
bool is_named_as_axis(const DataFile& file, std::size_t column) {
  return is_named_as_place(file, column) || is_named(file, column, {"y", "r", "t"});
}

bool is_named_as_values(const DataFile& file, std::size_t column) {
  return is_named(
      file, column,
      {"d", "diffusivity", "eta", "viscosity", "u", "g", "potential", "pmf", "drift", "value"});
}

/// True for a column of labels, and for whole numbers that are named as pandas and R name the rows.
bool is_row_label(const DataFile& file, std::size_t column) {
  if (!file.is_numeric(column)) return true;
  if (!file.has_names() || !file.is_whole(column)) return false;
  const std::string name = plain_name_of(file, column);
  return name.empty() || name == "index" || name.starts_with("unnamed:") ||
         name.starts_with("level_");
}

/// "Diffusivity profile" over three columns looks like two names over row numbers. It is a title if
/// the second column could not be x, and the problem uses none of its words.
bool is_title(const DataFile& file, bool is_column_named) {
  return file.header_may_be_title() && !is_column_named && !is_named_as_axis(file, 1) &&
         file.trend(1) == Trend::none;
}

/// R calls the row numbers of a file that it has read "X".
bool vouches_for_axis(const DataFile& file, std::size_t column) {
  return is_named_as_axis(file, column) && (file.names()[column] != "X" || !file.is_whole(column));
}

/// True if the header itself names the next column as the axis, rather than this one.
bool next_is_named_instead(const DataFile& file, std::size_t column) {
  if (vouches_for_axis(file, column)) return false;
  return is_named_as_place(file, column + 1) &&
         (file.is_whole(column) || file.trend(column + 1) != Trend::none);
}

/// True if a column does not look like an axis, but a later one does by its name and by its trend.
bool has_likelier_axis(const DataFile& file, std::size_t column) {
  if (is_named_as_axis(file, column)) return false;
  for (std::size_t other = column + 1; other < file.width(); ++other) {
    if (is_named_as_place(file, other) && file.trend(other) != Trend::none)
      return is_named_as_values(file, column) || file.trend(column) == Trend::none;
  }
  return false;
}

RowNumbers row_numbers_in(const DataFile& file, std::size_t column) {
  const Trend next = file.trend(column + 1);
  if (!file.is_whole(column) || vouches_for_axis(file, column) ||
      is_named_as_values(file, column + 1) ||
      (next == Trend::none && !is_named_as_axis(file, column + 1)))
    return RowNumbers::no;
  // A grid is more often even than a diffusivity or a potential is.
  const bool is_likely = file.trend(column) == Trend::counting &&
                         next >= (file.has_names() ? Trend::monotone : Trend::even);
  return is_likely ? RowNumbers::likely : RowNumbers::possible;
}

/// The first column after any row labels, unless the header says otherwise. A title such as "D
/// against x" can pass for a header, so the axis's name counts only with more to vouch for it.
std::size_t default_axis(const DataFile& file, const WantedColumns& wanted) {
  const std::string& column = wanted.value_column;
  const auto named = file.find(wanted.axis);
  const bool is_column_named = !column.empty() && !parse_number(column);
  if (is_column_named && file.width() == 2 && file.resolve(column) == 0 &&
      is_named_as_axis(file, 1))
    return 1;
  if (is_title(file, is_column_named)) return 0;
  std::size_t first = 0;
  while (first + 2 < file.width() && is_row_label(file, first)) ++first;

  bool is_doubtful = file.header_may_be_title();
  // What follows the labels must look like an axis: pandas also writes x itself as a nameless
  // index.
  if (first > 0 && !(named && (*named == first || is_column_named))) {
    is_doubtful = is_doubtful || !file.has_names() || is_named_as_values(file, first) ||
                  !(is_named_as_axis(file, first) || file.trend(first) >= Trend::even);
  }
  const std::size_t chosen = named && is_column_named ? *named : first;
  if (named && *named != chosen)
    is_doubtful = is_doubtful || column.empty() || file.trend(*named) != Trend::none;
  if (is_doubtful || has_likelier_axis(file, chosen))
    refuse("{}", doubt_of_axis(file, wanted.axis));
  return chosen;
}

}  // namespace

std::string doubt_of_axis(const DataFile& file, const std::string& axis) {
  return fmt::format("{0}: the first column may not be {1}; set {1}_column. It has {2}",
                     file.name(), axis, file.describe_columns());
}

ProfileColumns profile_columns(const DataFile& file, const WantedColumns& wanted) {
  const auto& [axis_column, value_column, axis_name, quantity] = wanted;
  // What `density` writes: t, x, and the density, the concentration or both.
  if (axis_name == "x" && axis_column.empty() && value_column.empty() && file.find("t") &&
      file.find("x")) {
    if (const auto values = file.find(quantity)) return {*file.find("x"), *values};
  }
  const std::size_t axis =
      axis_column.empty() ? default_axis(file, wanted) : file.resolve(axis_column);
  const std::size_t values =
      value_column.empty() ? (axis + 1) % file.width() : file.resolve(value_column);
  if (axis == values) {
    refuse(
        "{0}: column {1} would hold both {2} and the values; set {2}_column to that of {2}. It has "
        "{3}",
        file.name(), axis + 1, axis_name, file.describe_columns());
  }
  // The next column can be the true axis only if the user has not said what either of them is.
  const bool is_settled = !axis_column.empty() || (!value_column.empty() && values == axis + 1);
  if (is_settled || axis + 2 >= file.width()) return {axis, values};
  if (next_is_named_instead(file, axis)) refuse("{}", doubt_of_axis(file, axis_name));
  return {axis, values, row_numbers_in(file, axis)};
}

}  // namespace skewdiff
