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

constexpr std::size_t lines_to_judge = 400;

/// One letter for each cell: n for a number, t for text, and _ for nothing.
std::string pattern_of(std::string_view line, char separator) {
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells);
  std::string pattern;
  for (const std::string_view cell : cells)
    pattern += cell.empty() ? '_' : (parse_cell(cell) ? 'n' : 't');
  return pattern;
}

bool has_number(const std::string& pattern) { return pattern.find('n') != std::string::npos; }

/// The separator that yields the most numbers. On a tie a comma is a decimal comma.
char best_separator(const std::vector<Line>& lines) {
  char best = ',';
  std::ptrdiff_t best_score = 0;
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    std::ptrdiff_t score = 0;
    for (const Line& line : lines) {
      const std::string pattern = pattern_of(line.text, separator);
      // Runs of tabs that only align the columns look like empty cells.
      const bool has_gap = separator == '\t' && pattern.find("_n") != std::string::npos;
      score += 4 * std::ranges::count(pattern, 'n') - (has_gap ? 1 : 0);
      if (pattern.size() > 1 && has_number(pattern)) score += 2;
    }
    if (score > best_score) {
      best = separator;
      best_score = score;
    }
  }
  return best;
}

/// The pattern of most rows that hold a number; on a tie the later one, since titles come first.
std::string usual_pattern(const std::vector<std::string>& patterns) {
  std::map<std::string, std::size_t> counts;
  std::string usual;
  for (const std::string& pattern : patterns) {
    if (has_number(pattern) && ++counts[pattern] >= counts[usual]) usual = pattern;
  }
  return usual;
}

/// The names in a line if there is one for each column, else none.
std::vector<std::string> names_in(std::string_view line, const Layout& layout) {
  std::vector<std::string_view> cells;
  for (const char separator : {layout.separator, ' ', ',', '\t'}) {
    split_cells(line, separator, cells);
    std::vector<std::string> names;
    bool in_unit = false;
    for (const std::string_view cell : cells) {
      // Between blanks, a unit in brackets belongs to the name before it.
      in_unit = in_unit || (separator == ' ' && cells.size() > layout.width && !names.empty() &&
                            cell.find_first_of("([") == 0);
      (in_unit ? names.back().append(" ") : names.emplace_back()).append(cell);
      in_unit = in_unit && cell.find_first_of(")]") == std::string_view::npos;
    }
    if (separator != ' ' && names.size() + 1 == layout.width && names.size() > 1 &&
        line.ends_with(separator))
      names.emplace_back();
    while (names.size() > layout.width && names.back().empty()) names.pop_back();
    if (names.size() == layout.width) return names;
  }
  return {};
}

/// True if a line without a number is still a row: it has a word that the rows have in the same
/// column, or the stars that Fortran prints for an overflow.
bool is_faulty_row(const Line& line, std::span<const Line> rows, const Layout& layout) {
  std::vector<std::string_view> cells;
  std::vector<std::string_view> others;
  split_cells(line.text, layout.separator, cells);
  if (cells.size() != layout.width) return false;
  const auto is_stars = [](std::string_view cell) {
    return cell.size() > 2 && cell.find_first_not_of('*') == std::string_view::npos;
  };
  return std::ranges::any_of(cells, is_stars) || std::ranges::any_of(rows, [&](const Line& row) {
           if (pattern_of(row.text, layout.separator) != layout.pattern) return false;
           split_cells(row.text, layout.separator, others);
           for (std::size_t i = 0; i < cells.size(); ++i) {
             if (!cells[i].empty() && cells[i] == others[i]) return true;
           }
           return false;
         });
}

/// PLUMED's "#! FIELDS", the legends of an .xvg, and any comment with a word for each column.
void add_comment_headers(std::string_view text, Layout& layout) {
  std::vector<std::string> legends(layout.width);
  std::vector<std::vector<std::string>> plain;
  LineReader reader(text);
  while (const auto line = reader.next()) {
    if (line->number >= layout.first_line) break;
    const std::string_view content = trim(line->text);
    std::vector<std::string_view> words;
    split_cells(content.substr(std::min<std::size_t>(1, content.size())), ' ', words);
    if (content.starts_with('@') && words.size() == 3) {
      const auto set = words[0].starts_with('s') && words[1] == "legend"
                           ? parse_number(words[0].substr(1))
                           : std::nullopt;
      if (set && *set >= 0 && *set + 1 < static_cast<double>(layout.width))
        legends[static_cast<std::size_t>(*set) + 1] = words[2];
      if (words[0] == "xaxis" && words[1] == "label") legends[0] = words[2];
      if (words[0] == "yaxis" && words[1] == "label" && layout.width == 2 && legends[1].empty())
        legends[1] = words[2];
    } else if (content.starts_with('#') || content.starts_with('%')) {
      constexpr std::string_view fields = "#! fields";
      const bool is_plumed = lower_case(content.substr(0, fields.size())) == fields;
      auto names = names_in(content.substr(is_plumed ? fields.size() : 1), layout);
      if (!names.empty() && !content.starts_with("#! SET"))
        (is_plumed ? layout.headers : plain).push_back(std::move(names));
    }
  }
  if (std::ranges::any_of(legends, [](const std::string& name) { return !name.empty(); }))
    layout.headers.push_back(legends);
  layout.headers.insert(layout.headers.end(), plain.rbegin(), plain.rend());
}

}  // namespace

std::optional<Line> LineReader::next() {
  if (rest_.empty()) return std::nullopt;
  const std::size_t end = std::min(rest_.find('\n'), rest_.size());
  const Line line{rest_.substr(0, end), ++number_};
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

Layout detect_layout(std::string_view text, std::string_view name) {
  std::vector<Line> lines;
  LineReader reader(text);
  for (auto line = reader.next(); line && lines.size() < lines_to_judge; line = reader.next()) {
    if (has_content(line->text) && !line->text.starts_with("sep=")) lines.push_back(*line);
  }
  Layout layout;
  layout.separator = best_separator(lines);
  std::vector<std::string> patterns;
  patterns.reserve(lines.size());
  for (const Line& line : lines) patterns.push_back(pattern_of(line.text, layout.separator));
  const std::string& usual = layout.pattern = usual_pattern(patterns);
  if (usual.empty()) return layout;
  layout.width = usual.size();

  // Below the last line of pure text, all that looks like a row is one, so that a faulty first row
  // is reported and not taken for a title.
  auto first = static_cast<std::size_t>(std::ranges::find(patterns, usual) - patterns.begin());
  const auto is_header = [&](std::size_t i) {
    return !has_number(patterns[i]) && !names_in(lines[i].text, layout).empty();
  };
  // A title such as "temperature, 300" may have the pattern of a row, if a header follows at once.
  if (first + 2 < lines.size() && usual.starts_with('t') && is_header(first + 1)) first += 2;
  const auto is_row = [&](std::size_t i) {
    if (!has_number(patterns[i])) return is_faulty_row(lines[i], lines, layout);
    return patterns[i].size() == layout.width || patterns[i].find('t') == std::string::npos;
  };
  while (first > 0 && is_row(first - 1)) --first;
  layout.first_line = lines[first].number;

  for (std::size_t i = first; i-- > 0;) {
    if (!is_header(i)) continue;
    layout.headers.push_back(names_in(lines[i].text, layout));
    layout.header_lines.push_back(lines[i].text);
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

}  // namespace skewdiff
