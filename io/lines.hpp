#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

/// The lines of a data file.
namespace skewdiff {

struct TextLine {
  std::string_view text;
  std::size_t number;  ///< from 1
};

/// A quoted cell may hold line breaks, as in RFC 4180. Its row then comes as one line.
class LineReader {
 public:
  explicit LineReader(std::string_view text) : rest_(text) {}
  std::optional<TextLine> next();

 private:
  std::string_view rest_;
  std::size_t number_ = 0;
};

/// False for a comment, an .xvg directive, a rule, and a row with nothing in it.
bool has_content(std::string_view line);

}  // namespace skewdiff
