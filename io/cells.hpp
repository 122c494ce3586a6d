#pragma once

#include <optional>
#include <string_view>
#include <vector>

/// The cells of one line of a data file.
namespace skewdiff {

/// Sets `cells` to the trimmed and unquoted cells, up to any trailing "# comment". A separator of
/// ' ' stands for any run of blanks.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// A number as people write it: also with a decimal comma, a Unicode minus or Fortran's D.
std::optional<double> parse_cell(std::string_view cell);

}  // namespace skewdiff
