#include "io/lines.hpp"

#include <algorithm>
#include <array>

namespace skewdiff {
namespace {

/// Where the row that begins `text` ends: at the first line break outside of a quoted cell. A quote
/// counts only at the start of a cell, and only if its partner ends one.
std::size_t end_of_row(std::string_view text) {
  const auto line_end = [&](std::size_t from) {
    return std::min(text.find('\n', from), text.size());
  };
  const auto is_border = [](char c) { return c == ',' || c == ';' || c == '\t' || c == '\n'; };
  std::size_t end = line_end(0);
  std::size_t open = text.substr(0, end).find('"');
  if (open == std::string_view::npos || !has_content(text.substr(0, end + 2))) return end;
  while (open != std::string_view::npos) {
    std::size_t close = open;
    if (open == 0 || is_border(text[open - 1])) {
      close = text.find('"', open + 1);
      while (close != std::string_view::npos && text.substr(close + 1).starts_with('"'))
        close = text.find('"', close + 2);
      if (close == std::string_view::npos) return end;
      if (close > end) {
        if (close + 1 < text.size() && !is_border(text[close + 1])) return end;
        end = line_end(close);
      }
    }
    open = text.substr(0, end).find('"', close + 1);
  }
  return end;
}

}  // namespace

std::optional<TextLine> LineReader::next() {
  if (rest_.empty()) return std::nullopt;
  const std::size_t end = end_of_row(rest_);
  const TextLine line{rest_.substr(0, end), ++number_};
  if (line.text.find('\n') != std::string_view::npos)
    number_ += static_cast<std::size_t>(std::ranges::count(line.text, '\n'));
  rest_.remove_prefix(std::min(end + 1, rest_.size()));
  return line;
}

bool has_content(std::string_view line) {
  const std::size_t first = line.find_first_not_of(" \t");
  if (first == std::string_view::npos) return false;
  if (line[first] >= '0' && line[first] <= '9') return true;
  // A spreadsheet's failed cell is no comment.
  constexpr std::array failures{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  if (std::ranges::any_of(failures,
                          [&](const char* word) { return line.substr(first).starts_with(word); }))
    return true;
  return line.find_first_of("#@%!") != first && !line.starts_with("//") &&
         line.find_first_not_of(" \t,;|\"-=+:&") != std::string_view::npos;
}

}  // namespace skewdiff
