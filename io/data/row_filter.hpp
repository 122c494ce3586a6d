#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/data/rows.hpp"

namespace skewdiff {

/// A formula of the column names, such as "monkey == 1 && rt > 0.1". A column is also called
/// column_1, column_2 and so on, and one of text is compared with text in double quotes.
struct RowFilter {
  std::function<bool()> keeps_row;  ///< the current one
  std::vector<std::size_t> columns;
};

/// `rows` must outlive the result.
RowFilter row_filter(const std::string& formula, Rows& rows);

}  // namespace skewdiff
