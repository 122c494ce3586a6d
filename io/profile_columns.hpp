#pragma once

#include <cstddef>
#include <string>

#include "io/data_file.hpp"

/// Which columns of a data file hold a profile.
namespace skewdiff {

/// What the problem says of them. A column is a name, a number from 1, or empty for the default.
struct WantedColumns {
  std::string axis_column;
  std::string value_column;
  std::string axis;      ///< "x" or "t"
  std::string quantity;  ///< the column to take from a file that `density` wrote
};

/// How much speaks for it that the axis only numbers the rows, and that x is the next column.
enum class RowNumbers { no, possible, likely };

struct ProfileColumns {
  std::size_t axis;
  std::size_t values;
  /// The file alone cannot settle this, but the layer that it is to cover may.
  RowNumbers row_numbers = RowNumbers::no;
};

/// Refuses a file whose names leave the axis in doubt.
ProfileColumns profile_columns(const DataFile& file, const WantedColumns& wanted);

/// The message of that refusal.
std::string doubt_of_axis(const DataFile& file, const std::string& axis);

}  // namespace skewdiff
