#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The cells of one line of a data file.
namespace skewdiff {

enum class Comments { dropped, kept };

/// Sets `cells` to the trimmed and unquoted cells, up to any trailing "# comment". A separator of
/// ' ' stands for any run of blanks.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells,
                 Comments comments = Comments::dropped);

/// A number as people write it: also with a decimal comma, a Unicode minus or Fortran's exponents.
std::optional<double> parse_cell(std::string_view cell);

/// "Exit Time" becomes "exit_time".
std::string snake_case(std::string_view name);

/// "Exit Time (ps)" becomes "exit_time".
std::string without_unit(std::string_view name);

}  // namespace skewdiff
