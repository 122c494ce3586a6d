#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

struct Line {
  std::string_view text;
  std::size_t number;  ///< from 1
};

class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}
  std::optional<Line> next();

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// False for a comment, an .xvg directive, a rule, and a row with nothing in it.
bool has_content(std::string_view line);

/// How a data file is arranged, judged from its first few hundred lines.
struct Layout {
  char separator = ',';
  std::string pattern;  ///< of most rows, a letter for each cell: n number, t text, _ nothing
  std::size_t width = 0;
  std::size_t first_line = 0;  ///< of the data; 0 if there is none

  /// Rows of column names, the likeliest first. Files often have one of names and one of units.
  std::vector<std::vector<std::string>> headers;
  /// The lines among them, which files that were joined repeat.
  std::vector<std::string_view> header_lines;
};

/// `name` is for messages.
Layout detect_layout(std::string_view text, std::string_view name);

}  // namespace skewdiff
