#include "io/layout.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "io/cells.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::string_view plumed_fields = "#! fields";

/// One letter for each cell: n for a number, t for text, and _ for nothing.
std::string pattern_of(std::string_view line, char separator,
                       Comments comments = Comments::dropped) {
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells, comments);
  std::string pattern;
  for (const std::string_view cell : cells)
    pattern += cell.empty() ? '_' : (parse_cell(cell) ? 'n' : 't');
  return pattern;
}

bool has_number(const std::string& pattern) { return pattern.find('n') != std::string::npos; }

bool has_text(const std::string& pattern) { return pattern.find('t') != std::string::npos; }

/// The pattern of most rows that hold a number; on a tie the later one, since titles come first.
std::string usual_pattern(const std::vector<std::string>& patterns) {
  std::map<std::string, std::size_t> counts;
  std::string usual;
  for (const std::string& pattern : patterns) {
    if (has_number(pattern) && ++counts[pattern] >= counts[usual]) usual = pattern;
  }
  return usual;
}

std::vector<std::string> patterns_of(const std::vector<TextLine>& lines, char separator) {
  std::vector<std::string> patterns;
  patterns.reserve(lines.size());
  for (const TextLine& line : lines) patterns.push_back(pattern_of(line.text, separator));
  return patterns;
}

/// The separator that yields the most numbers. On a tie a comma is a decimal comma.
char best_separator(const std::vector<TextLine>& lines) {
  // A number counts for more than a line that is split, and that for more than a gap in it.
  constexpr std::ptrdiff_t number_score = 4;
  constexpr std::ptrdiff_t split_score = 2;
  char best = ',';
  std::ptrdiff_t best_score = 0;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    const std::vector<std::string> patterns = patterns_of(lines, separator);
    const std::string usual = usual_pattern(patterns);
    std::ptrdiff_t score = 0;
    for (const std::string& pattern : patterns) {
      // The number in a remark such as "run 1" or "300 K" has no say.
      if (usual.starts_with('n') && pattern.starts_with('t')) continue;
      if (usual.size() > 1 && !has_text(usual) && has_text(pattern)) continue;
      // Runs of tabs that only align the columns look like empty cells.
      const bool has_gap = separator == '\t' && pattern.find("_n") != std::string::npos;
      score += number_score * std::ranges::count(pattern, 'n') - (has_gap ? 1 : 0);
      if (pattern.size() > 1 && has_number(pattern)) score += split_score;
    }
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  return best;
}

std::vector<std::string> split_names(std::string_view line, char separator, Comments comments,
                                     std::size_t width) {
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells, comments);
  std::vector<std::string> names;
  bool in_unit = false;
  for (const std::string_view cell : cells) {
    // Between blanks, a unit in brackets belongs to the name before it.
    in_unit = in_unit || (separator == ' ' && cells.size() > width && !names.empty() &&
                          cell.find_first_of("([") == 0);
    std::string& name = in_unit ? names.back().append(" ") : names.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell.substr(i).starts_with(R"("")") ? 2U : 1U)
      name += cell[i];
    in_unit = in_unit && cell.find_first_of(")]") == std::string_view::npos;
  }
  if (separator != ' ' && names.size() + 1 == width && names.size() > 1 &&
      line.ends_with(separator))
    names.emplace_back();
  while (names.size() > width && names.back().empty()) names.pop_back();
  return names;
}

/// The names in a line if there is one for each column, else none.
std::vector<std::string> header_names(std::string_view line, const Layout& layout) {
  for (const char separator : {layout.separator, ' ', ',', '\t'}) {
    for (const Comments comments : {Comments::kept, Comments::dropped}) {
      if (separator == ' ' && comments == Comments::kept) continue;
      std::vector<std::string> names = split_names(line, separator, comments, layout.width);
      if (names.size() == layout.width) return names;
    }
  }
  return {};
}

/// True if the line begins with a number and is mostly numbers, whatever stands between them.
bool is_mostly_numbers(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == ';' || c == '|'; }, ' ');
  const std::string pattern = pattern_of(spaced, ' ');
  return pattern.starts_with('n') && 2 * std::ranges::count(pattern, 'n') >= std::ssize(pattern);
}

/// True for "NA", and for a mistyped number such as "0.5.1".
bool is_spoilt_number(std::string_view cell) {
  constexpr auto gaps =
      std::to_array<std::string_view>({"na", "n/a", "#n/a", "null", "missing", "?"});
  if (std::ranges::count(gaps, lower_case(cell)) > 0) return true;
  // Units such as 1/s and 10^-5 begin with a digit too.
  return cell.find_first_of("0123456789") == cell.find_first_not_of("+-.") && !cell.empty() &&
         cell != "-" && cell != "--" && cell.find_first_of("/^") == std::string_view::npos;
}

/// True if the line has the width of the rows, and after its first cell some of their numbers. The
/// others may be missing.
bool fits_rows(std::string_view line, const Layout& layout) {
  std::vector<std::string_view> cells;
  split_cells(line, layout.separator, cells, Comments::kept);
  if (cells.size() != layout.width) return false;
  for (std::size_t i = 1; i < layout.width; ++i) {
    if (layout.pattern[i] == 'n' && !cells[i].empty() && !parse_cell(cells[i]) &&
        !is_spoilt_number(cells[i]))
      return false;
  }
  return std::ranges::any_of(cells,
                             [](std::string_view cell) { return parse_cell(cell).has_value(); });
}

/// True if a line without a number is still a row: it has spoilt ones in their place, or a word
/// that the rows have in the same column.
bool is_faulty_row(const TextLine& line, std::span<const TextLine> rows, const Layout& layout) {
  std::vector<std::string_view> cells;
  std::vector<std::string_view> others;
  split_cells(line.text, layout.separator, cells);
  if (cells.size() != layout.width) return false;
  bool is_all_spoilt = true;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i].starts_with("***")) return true;  // Fortran's overflow
    is_all_spoilt = is_all_spoilt && (layout.pattern[i] != 'n' || is_spoilt_number(cells[i]));
  }
  return is_all_spoilt || std::ranges::any_of(rows, [&](const TextLine& row) {
           if (pattern_of(row.text, layout.separator) != layout.pattern) return false;
           split_cells(row.text, layout.separator, others);
           for (std::size_t i = 0; i < cells.size(); ++i) {
             if (!cells[i].empty() && cells[i] == others[i]) return true;
           }
           return false;
         });
}

/// The words of an .xvg's directive, as in @ s0 legend "D"; none for any other line.
std::vector<std::string_view> directive_words(std::string_view line) {
  std::vector<std::string_view> words;
  if (line.starts_with('@')) split_cells(line.substr(1), ' ', words);
  return words;
}

/// The column that a directive is the legend of. Set s0 is the one after the abscissa.
std::optional<std::size_t> legend_column(std::span<const std::string_view> words,
                                         const Layout& layout) {
  if (words.size() != 3 || !words[0].starts_with('s') || words[1] != "legend") return std::nullopt;
  const auto set = parse_number(words[0].substr(1));
  if (!set || !(*set >= 0 && *set + 1 < static_cast<double>(layout.width))) return std::nullopt;
  return static_cast<std::size_t>(*set) + 1;
}

/// PLUMED's "#! FIELDS", the legends of an .xvg, and any comment with a word for each column.
void add_comment_headers(std::string_view text, Layout& layout) {
  std::vector<std::string> legends(layout.width);
  std::vector<std::string> fields;
  std::vector<std::vector<std::string>> plain;
  LineReader reader(text);
  while (const auto line = reader.next()) {
    if (line->number >= layout.first_line) break;
    const std::string_view content = trim(line->text);
    if (const auto words = directive_words(content); words.size() == 3) {
      if (const auto column = legend_column(words, layout)) legends[*column] = words[2];
      if (words[0] == "xaxis" && words[1] == "label") legends[0] = words[2];
      if (words[0] == "yaxis" && words[1] == "label" && layout.width == 2 && legends[1].empty())
        legends[1] = words[2];
    } else if (auto names = names_in_comment(content, layout); !names.empty()) {
      if (is_plumed_header(content)) {
        fields = std::move(names);
      } else {
        plain.push_back(std::move(names));
      }
    }
  }
  if (!fields.empty()) layout.headers.push_back(fields);
  if (std::ranges::any_of(legends, [](const std::string& name) { return !name.empty(); })) {
    // Without a name it would pass for the row numbers of pandas.
    if (legends[0].empty()) legends[0] = "abscissa";
    layout.headers.push_back(legends);
  }
  layout.headers.insert(layout.headers.end(), plain.rbegin(), plain.rend());
}

/// R and pandas write no name above the row numbers. If `header` is such a line, adds its names.
void add_header_over_index(const TextLine& header, std::span<const TextLine> rows, Layout& layout) {
  std::vector<std::string> names =
      split_names(header.text, layout.separator, Comments::dropped, layout.width - 1);
  if (layout.width < 3 || names.size() + 1 != layout.width) return;
  const auto begins_with_index = [&](const TextLine& row) {
    std::vector<std::string_view> cells;
    split_cells(row.text, layout.separator, cells);
    return layout.pattern[0] == 't' || row.text == header.text ||
           (!cells.empty() && cells[0].find_first_not_of("0123456789") == std::string_view::npos);
  };
  if (!std::ranges::all_of(rows, begins_with_index)) return;
  const bool is_sure = rows[0].text.starts_with('"') ||
                       (layout.separator == ' ' && header.text.find_first_of("\" ") == 0 &&
                        !rows[0].text.starts_with(' '));
  // Between commas, one cell too many is more often a decimal comma.
  if (!is_sure && layout.separator == ',') return;
  // R counts from 1, and without quotes only the name of an axis tells its header from a title.
  const bool is_from_r = rows[0].text.starts_with('1') && rows[0].text.find_first_of(" \t;") == 1 &&
                         is_usual_name(names[0]);
  names.emplace(names.begin());
  layout.headers.push_back(std::move(names));
  layout.header_lines.push_back(header.text);
  layout.header_may_be_title = !is_sure && !is_from_r;
}

/// pandas calls the columns of a bare array 0, 1, and so on. That shows where the rows below rise
/// from 0 or less.
bool is_numbered_header(std::span<const TextLine> rows, const Layout& layout) {
  if (rows.size() < 3 || layout.width < 2) return false;
  std::array<std::vector<std::string_view>, 3> cells;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    split_cells(rows[i].text, layout.separator, cells.at(i));
    if (cells.at(i).size() != layout.width) return false;
  }
  for (std::size_t i = 0; i < layout.width; ++i) {
    if (cells[0][i] != std::to_string(i)) return false;
  }
  const double second = parse_cell(cells[1][0]).value_or(1);
  return cells[1][0].find('.') != std::string_view::npos && second <= 0 &&
         parse_cell(cells[2][0]).value_or(second) > second;
}

/// The index of the line with the first row. Below the last line of pure text, all that looks like
/// a row is one, so that a faulty first row is reported and not taken for a title.
std::size_t first_row(const std::vector<TextLine>& lines, const std::vector<std::string>& patterns,
                      const Layout& layout) {
  auto first =
      static_cast<std::size_t>(std::ranges::find(patterns, layout.pattern) - patterns.begin());
  const auto is_header = [&](std::size_t i) {
    return !has_number(patterns[i]) && !header_names(lines[i].text, layout).empty();
  };
  // A title such as "temperature, 300" may have the pattern of a row, if a header follows at once.
  if (first + 2 < lines.size() && layout.pattern.starts_with('t') && is_header(first + 1) &&
      !is_faulty_row(lines[first + 1], lines, layout))
    first += 2;
  // Origin writes remarks such as "300 K" under the names and the units, and often none for x.
  const auto is_remark = [&](std::size_t i) {
    return i > 0 && is_header(i) && is_header(i - 1) && !has_text(layout.pattern) &&
           layout.separator != ' ' && trim(lines[i].text).find(' ') != std::string_view::npos &&
           (patterns[i].starts_with('_') || (i > 1 && is_header(i - 2)));
  };
  const auto is_row = [&](std::size_t i) {
    if (is_remark(i)) return false;
    if (is_mostly_numbers(lines[i].text)) return true;
    if (!has_number(patterns[i])) return is_faulty_row(lines[i], lines, layout);
    return patterns[i].size() == layout.width || !has_text(patterns[i]) ||
           (i > 0 && is_header(i - 1) && (layout.separator != ' ' || patterns[i][0] == 'n'));
  };
  while (first > 0 && is_row(first - 1)) --first;
  return first;
}

}  // namespace

Layout detect_layout(std::string_view text, std::string_view name) {
  std::vector<TextLine> lines;
  LineReader reader(text);
  for (auto line = reader.next(); line && lines.size() < lines_to_judge; line = reader.next()) {
    if (has_content(line->text) && !line->text.starts_with("sep=")) lines.push_back(*line);
  }
  Layout layout;
  layout.separator = best_separator(lines);
  const std::vector<std::string> patterns = patterns_of(lines, layout.separator);
  const std::string& usual = layout.pattern = usual_pattern(patterns);
  if (usual.empty()) return layout;
  layout.width = usual.size();

  const std::size_t first = first_row(lines, patterns, layout);
  layout.first_line = lines[first].number;
  const auto rows = std::span(lines).subspan(first);
  if (first == 0 && is_numbered_header(rows, layout)) {
    refuse("{}, line {}: this may be a row or the columns' numbers; name the columns", name,
           layout.first_line);
  }

  for (std::size_t i = first; i-- > 0;) {
    if (has_number(patterns[i])) continue;
    if (auto names = header_names(lines[i].text, layout); !names.empty()) {
      layout.headers.push_back(std::move(names));
      layout.header_lines.push_back(lines[i].text);
    } else if (i + 1 == first) {
      add_header_over_index(lines[i], rows, layout);
    }
  }
  if (first > 0 && layout.headers.empty() && layout.separator == ',' &&
      !has_number(patterns[first - 1]) && patterns[first - 1].size() > 1 &&
      patterns[first - 1].size() < usual.find_last_not_of('_') + 1) {
    refuse(
        "{}, line {}: the header has {} names but the rows have {} cells; if the commas are "
        "decimal commas, separate the columns by semicolons",
        name, lines[first - 1].number, patterns[first - 1].size(), layout.width);
  }
  add_comment_headers(text, layout);
  return layout;
}

bool is_usual_name(std::string_view name) {
  constexpr auto usual = std::to_array<std::string_view>({"x", "z", "r", "t", "time", "wall"});
  return std::ranges::count(usual, without_unit(name)) > 0;
}

bool is_plumed_header(std::string_view line) {
  return lower_case(trim(line).substr(0, plumed_fields.size())) == plumed_fields;
}

bool is_other_legend(std::string_view line, const Layout& layout) {
  const std::vector<std::string_view> words = directive_words(trim(line));
  const auto column = legend_column(words, layout);
  return column && !layout.headers.empty() &&
         std::ranges::none_of(layout.headers,
                              [&](const auto& header) { return header[*column] == words[2]; });
}

std::vector<std::string> names_in_comment(std::string_view line, const Layout& layout) {
  line = trim(line);
  if (line.find_first_of("#%") != 0 || line.starts_with("#! SET")) return {};
  return header_names(line.substr(is_plumed_header(line) ? plumed_fields.size() : 1), layout);
}

bool is_marked_row(std::string_view line, const Layout& layout) {
  line = trim(line);
  return (line.find_first_of("#@%!") == 0 || line.starts_with("//")) && fits_rows(line, layout);
}

bool has_row_within_quotes(std::string_view row, const Layout& layout) {
  const std::vector<std::string_view> lines = split(row, '\n');
  return std::ranges::any_of(std::span(lines).subspan(1), [&](std::string_view line) {
    return layout.pattern.starts_with('n') && pattern_of(line, layout.separator).starts_with('n') &&
           fits_rows(line, layout);
  });
}

}  // namespace skewdiff
