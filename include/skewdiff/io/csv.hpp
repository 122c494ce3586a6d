#pragma once

#include <skewdiff/model/results.hpp>
#include <string>

namespace skewdiff {

/// One header row, then numbers that read back to the same double. A column named `wall` is
/// written as left, right, none and decayed.
std::string to_csv(const Table& table, bool with_header = true);

/// Quotes text that needs it, and keeps a spreadsheet from taking it for a formula.
std::string csv_cell(const std::string& text);

}  // namespace skewdiff
