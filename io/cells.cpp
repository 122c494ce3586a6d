#include "io/cells.hpp"

#include <algorithm>
#include <string>

#include "model/text.hpp"

namespace skewdiff {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Trims no-break spaces too.
std::string_view stripped(std::string_view cell) {
  constexpr std::string_view no_break = "\u00A0";
  for (cell = trim(cell); cell.starts_with(no_break) || cell.ends_with(no_break);
       cell = trim(cell)) {
    cell = cell.starts_with(no_break) ? cell.substr(no_break.size())
                                      : cell.substr(0, cell.size() - no_break.size());
  }
  return cell;
}

/// The length of a quoted cell with its quotes, in which "" stands for a quote; else 0.
std::size_t quoted_length(std::string_view rest) {
  if (!rest.starts_with('"') && !rest.starts_with('\'')) return 0;
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == rest[0] && (++i == rest.size() || rest[i] != rest[0])) return i;
  }
  return 0;
}

/// Whether the # at `mark`, which follows a blank, begins a comment and is not part of "run #2".
bool begins_comment(std::string_view line, std::size_t mark, char separator) {
  return mark + 1 == line.size() || is_blank(line[mark + 1]) ||
         line.find(separator, mark) == std::string_view::npos ||
         parse_cell(trim(line.substr(0, mark)));
}

}  // namespace

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells,
                 Comments comments) {
  cells.clear();
  const auto parts = [&](char c) { return separator == ' ' ? is_blank(c) : c == separator; };
  for (;;) {
    while (!line.empty() && is_blank(line.front()) && (separator != '\t' || line.front() == ' '))
      line.remove_prefix(1);
    if (separator == ' ' &&
        (line.empty() || (line.front() == '#' && comments == Comments::dropped)))
      return;
    const std::size_t quoted = quoted_length(line);
    std::size_t end = quoted;
    while (end < line.size() && !parts(line[end]) &&
           !(line[end] == '#' && end > 0 && is_blank(line[end - 1]) &&
             comments == Comments::dropped && begins_comment(line, end, separator)))
      ++end;
    const std::string_view cell = stripped(line.substr(0, end));
    cells.push_back(quoted > 0 && cell.size() == quoted ? stripped(cell.substr(1, quoted - 2))
                                                        : cell);
    if (end == line.size() || !parts(line[end])) return;
    line.remove_prefix(end + 1);
  }
}

std::optional<double> parse_cell(std::string_view cell) {
  if (const auto plain = parse_number(cell)) return plain;
  if (cell.size() > 400 || std::ranges::none_of(cell, is_digit)) return std::nullopt;
  std::string text;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    const std::string_view rest = cell.substr(i);
    if (rest.starts_with("\u2212") || rest.starts_with("\u2013")) {
      text += '-';
      i += 2;
    } else if (cell[i] == ',' && rest.size() > 1 && is_digit(rest[1])) {
      text += '.';
    } else {
      text += cell[i] == 'D' || cell[i] == 'd' ? 'e' : cell[i];
    }
  }
  // Fortran gives up the E to make room for an exponent of three digits: 1.0000-100.
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && text.find('.') < sign && sign + 4 == text.size() &&
      is_digit(text[sign - 1]))
    text.insert(sign, 1, 'e');
  return parse_number(text);
}

std::string snake_case(std::string_view name) {
  std::string plain = lower_case(trim(name));
  std::ranges::replace_if(
      plain, [](char c) { return c == ' ' || c == '-' || c == '\n'; }, '_');
  return plain;
}

std::string without_unit(std::string_view name) {
  return snake_case(name.substr(0, name.find_first_of("([/#", 1)));
}

}  // namespace skewdiff
