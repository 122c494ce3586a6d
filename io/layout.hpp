#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "io/lines.hpp"

namespace skewdiff {

/// A file's arrangement is judged from so many of its first lines.
constexpr std::size_t lines_to_judge = 400;

/// How a data file is arranged, judged from its first few hundred lines.
struct Layout {
  char separator = ',';
  std::string pattern{};  ///< of most rows, a letter for each cell: n number, t text, _ nothing
  std::size_t width = 0;
  std::size_t first_line = 0;  ///< of the data; 0 if there is none

  /// Rows of column names, the likeliest first. Files often have one of names and one of units.
  std::vector<std::vector<std::string>> headers{};
  /// The lines among them, which files that were joined repeat.
  std::vector<std::string_view> header_lines{};
  /// The header lacks a name for a first column of whole numbers, and nothing else vouches for it.
  bool header_may_be_title = false;
};

/// `name` is for messages.
Layout detect_layout(std::string_view text, std::string_view name);

/// True for x, t, time and the like, which show that a line is a header.
bool is_usual_name(std::string_view name);

/// The names in a comment if there is one for each column, else none.
std::vector<std::string> names_in_comment(std::string_view line, const Layout& layout);
bool is_plumed_header(std::string_view line);
/// True for a legend of an .xvg that calls its column otherwise than the layout does.
bool is_other_legend(std::string_view line, const Layout& layout);

/// True for a line that would be a row but for the #, %, @, ! or // that its first cell begins
/// with.
bool is_marked_row(std::string_view line, const Layout& layout);

/// True if a later line of a row that spans several could be a row of its own.
bool has_row_within_quotes(std::string_view row, const Layout& layout);

}  // namespace skewdiff
