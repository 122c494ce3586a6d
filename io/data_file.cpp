#include "io/data_file.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "io/cells.hpp"
#include "io/gzip.hpp"
#include "io/numpy_file.hpp"
#include "io/text_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// Among rows of names, units and comments: one with a usual name, or else the topmost full one.
std::vector<std::string> likeliest_names(const Layout& layout) {
  for (const auto& header : layout.headers) {
    if (std::ranges::any_of(header, is_usual_name)) return header;
  }
  for (std::size_t i = layout.header_lines.size(); i-- > 0;) {
    if (!layout.headers[i].back().empty()) return layout.headers[i];
  }
  return layout.headers.empty() ? std::vector<std::string>() : layout.headers.front();
}

bool is_monotone(const std::vector<double>& values) {
  return values.size() > 1 && values.front() != values.back() &&
         (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater()));
}

/// Would pass for a table of a few long rows.
bool is_json(std::string_view text) {
  return text.starts_with('{') && trim(text.substr(1)).starts_with('"');
}

std::vector<std::string> in_lower_case(std::vector<std::string> names) {
  for (std::string& name : names) name = lower_case(name);
  return names;
}

/// True if two lists that are not the same names still have most in common, and some of those in
/// other places.
bool is_rearranged(const std::vector<std::string>& known, const std::vector<std::string>& names) {
  std::size_t shared = 0;
  bool has_moved = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (std::ranges::count(known, names[i]) == 0) continue;
    ++shared;
    has_moved = has_moved || names[i] != known[i];
  }
  return has_moved && 2 * shared > names.size();
}

}  // namespace

std::string data_name(const std::filesystem::path& path) {
  return path == "-" ? "standard input" : path.string();
}

std::string read_data(const std::filesystem::path& path) {
  std::string bytes = read_bytes(path, limits::data_file_bytes);
  if (is_gzip(bytes)) bytes = gunzip(bytes, limits::data_file_bytes, data_name(path));
  if (is_numpy(bytes)) return bytes;
  return decoded(std::move(bytes), data_name(path));
}

DataFile::DataFile(const std::filesystem::path& path)
    : DataFile(data_name(path), read_data(path)) {}

DataFile::DataFile(std::string name, std::string content)
    : name_(std::move(name)), text_(std::move(content)), is_array_(is_numpy(text_)) {
  crc32_ = crc32_of(text_);
  if (is_array_) {
    NumpyTable table = read_numpy(text_, name_);
    text_ = std::move(table.rows);
    layout_ = {.pattern = table.pattern, .width = table.pattern.size(), .first_line = 1};
    if (!table.names.empty()) layout_.headers.push_back(std::move(table.names));
  } else {
    if (is_json(text_)) refuse("{} is JSON, and no table; save it as CSV", name_);
    layout_ = detect_layout(text_, name_);
  }
  if (layout_.first_line == 0) refuse("{} has no rows of numbers", name_);
  names_ = likeliest_names(layout_);
  reader_ = LineReader(text_);
  is_used_.resize(width());
}

std::vector<std::vector<std::string_view>> DataFile::first_rows() const {
  std::vector<std::vector<std::string_view>> rows;
  LineReader reader(text_);
  for (auto row = reader.next(); row && rows.size() < lines_to_judge; row = reader.next()) {
    if (row->number >= layout_.first_line && has_content(row->text))
      split_cells(row->text, layout_.separator, rows.emplace_back());
  }
  return rows;
}

std::vector<double> DataFile::first_numbers(std::size_t column) const {
  std::vector<double> values;
  for (const auto& cells : first_rows()) {
    if (const auto value = column < cells.size() ? parse_cell(cells[column]) : std::nullopt)
      values.push_back(*value);
  }
  return values;
}

bool DataFile::is_whole(std::size_t column) const {
  return std::ranges::all_of(first_numbers(column), [](double x) { return x == std::floor(x); });
}

bool DataFile::first_row_is_monotone() const {
  std::vector<double> values;
  const auto rows = first_rows();
  for (const std::string_view cell : rows.front()) {
    if (const auto value = parse_cell(cell)) values.push_back(*value);
  }
  return is_monotone(values);
}

Trend DataFile::trend(std::size_t column) const {
  const std::vector<double> values = first_numbers(column);
  if (!is_monotone(values)) return Trend::none;
  const double step = (values.back() - values.front()) / static_cast<double>(values.size() - 1);
  // Printed digits are rounded.
  const auto is_uneven = [&](double a, double b) { return std::abs((b - a) / step - 1) > 0.01; };
  if (values.size() < 3 || std::ranges::adjacent_find(values, is_uneven) != values.end())
    return Trend::monotone;
  return step == 1 && (values[0] == 0 || values[0] == 1) ? Trend::counting : Trend::even;
}

std::optional<std::size_t> DataFile::find(std::string_view column) const {
  using Match = bool (*)(std::string_view, std::string_view);
  constexpr std::array<Match, 3> matches{
      [](std::string_view a, std::string_view b) { return a == b; },
      [](std::string_view a, std::string_view b) { return lower_case(a) == lower_case(b); },
      // Only one side may lose its brackets: "D (run 1)" is not "D (run 2)".
      [](std::string_view a, std::string_view b) {
        return without_unit(a) == snake_case(b) || snake_case(a) == without_unit(b);
      }};
  for (const Match match : matches) {
    for (const auto& header : layout_.headers) {
      const auto is_meant = [&](const std::string& name) { return match(name, column); };
      const auto found = std::ranges::find_if(header, is_meant);
      if (found == header.end()) continue;
      if (std::ranges::count_if(header, is_meant) > 1) {
        refuse("{} has several columns named {}; give the column's number", name_,
               in_quotes(column));
      }
      return static_cast<std::size_t>(found - header.begin());
    }
  }
  return std::nullopt;
}

std::size_t DataFile::resolve(std::string_view column) const {
  if (const auto number = parse_number(column)) {
    if (*number >= 1 && *number <= static_cast<double>(width()) && *number == std::floor(*number)) {
      return static_cast<std::size_t>(*number) - 1;
    }
  } else if (const auto found = find(column)) {
    return *found;
  }
  refuse("{} has no column {}; it has {}", name_, in_quotes(column), describe_columns());
}

std::string DataFile::describe_columns() const {
  if (layout_.headers.empty()) return fmt::format("columns 1 to {} without names", width());
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> names;
  for (const std::string& column : names_) {
    if (names.size() < most_listed) names.push_back(in_quotes(column));
  }
  return fmt::format("the columns {}{}", fmt::join(names, ", "),
                     names.size() < width() ? ", ..." : "");
}

bool DataFile::next_row() {
  while (const auto row = reader_.next()) {
    if (!has_content(row->text)) {
      read_comment(*row);
      continue;
    }
    if (row->number < layout_.first_line) continue;
    if (std::ranges::count(layout_.header_lines, row->text) > 0) {
      order_.clear();
      continue;
    }
    line_ = row->number;
    if (end_of_set_ > 0)
      reject(fmt::format("a second data set follows the & on line {}; keep one", end_of_set_));
    read_cells(row->text);
    ++rows_;
    return true;
  }
  check_end();
  return false;
}

void DataFile::read_comment(const TextLine& line) {
  const bool is_among_rows = line.number >= layout_.first_line;
  if ((is_among_rows || !is_numeric(0)) && is_marked_row(line.text, layout_)) {
    ++rows_commented_out_;
    // "# " leaves no doubt that it begins a comment, but a label may well be "% water".
    if (first_commented_out_ == 0 && !trim(line.text).starts_with("# "))
      first_commented_out_ = line.number;
    return;
  }
  if (!is_among_rows) return;
  if (trim(line.text) == "&") end_of_set_ = line.number;
  follow_header(line);
}

// Files that were joined, or a run that was restarted, declare the columns again.
void DataFile::follow_header(const TextLine& line) {
  const std::vector<std::string> names = in_lower_case(names_in_comment(line.text, layout_));
  bool is_other_header = is_plumed_header(line.text) || is_other_legend(line.text, layout_);
  for (const std::vector<std::string>& header : layout_.headers) {
    const std::vector<std::string> known = in_lower_case(header);
    if (!std::ranges::is_permutation(known, names)) {
      is_other_header = is_other_header || is_rearranged(known, names);
      continue;
    }
    order_.clear();
    if (known == names) return;
    for (const std::string& column : known)
      order_.push_back(static_cast<std::size_t>(std::ranges::find(names, column) - names.begin()));
    return;
  }
  if (is_other_header)
    reject_line(line.number, "these are not the fields of the rows above; split the file here");
}

void DataFile::read_cells(std::string_view row) {
  if (row.find('\n') != std::string_view::npos && has_row_within_quotes(row, layout_))
    reject("a quote opens here and takes in the rows below; close it or remove it");
  split_cells(row, layout_.separator, cells_);
  while (cells_.size() > width() && cells_.back().empty()) cells_.pop_back();
  const bool is_short = cells_.size() < width();
  // Between blanks a short row does not say which cell it lacks.
  if (cells_.size() > width() || (is_short && layout_.separator == ' ')) {
    reject(fmt::format("{} has {} cell(s) where the other rows have {}{}{}", in_quotes(trim(row)),
                       cells_.size(), width(), is_short ? ", so a cell is missing" : "",
                       rows_ == 0 ? "; if it is a title, begin it with #" : ""));
  }
  if (is_short) ++short_rows_;
}

void DataFile::check_end() const {
  if (is_array_) return;
  style_.check_decimal_marks(name_);
  // Before a number that is read, the mark can only be a comment's. Before a label it may not be.
  if (first_commented_out_ > 0 && !(is_numeric(0) && is_used_[0] != 0)) {
    reject_line(first_commented_out_,
                "this may be a comment or a row; put its first cell in quotes, or delete the line");
  }
  if (cells_.size() < width() && short_rows_ == 1 &&
      (!text_.ends_with('\n') || layout_.pattern.find('n', cells_.size()) != std::string::npos)) {
    reject(fmt::format("the last row has {} cell(s) where the others have {}, so it is cut short",
                       cells_.size(), width()));
  }
  if (!cells_.empty() && text_.ends_with(cells_.back()) && style_.ends_abruptly()) {
    reject(fmt::format("the file ends in {}, which seems cut short; if it is whole, end the line",
                       in_quotes(cells_.back())));
  }
}

std::string_view DataFile::text(std::size_t column) const {
  const std::size_t place = place_of(column);
  if (place >= cells_.size() || cells_[place].empty())
    reject(fmt::format("the cell in column {} is missing", place + 1));
  is_used_[column] = 1;
  return cells_[place];
}

double DataFile::number(std::size_t column) {
  const std::string_view cell = text(column);
  const auto value = parse_cell(cell);
  if (!value) reject(fmt::format("{} in column {} is not a number", in_quotes(cell), column + 1));
  style_.note(cell, line_, layout_.separator);
  if (column + 1 == width()) style_.note_last(cell);
  return *value;
}

double DataFile::finite_number(std::size_t column) {
  const double value = number(column);
  if (!std::isfinite(value)) {
    reject(
        fmt::format("{} in column {} is not a finite number", in_quotes(text(column)), column + 1));
  }
  return value;
}

std::optional<double> DataFile::peek(std::size_t column) const {
  return place_of(column) < cells_.size() ? parse_cell(cells_[place_of(column)]) : std::nullopt;
}

FileAccount DataFile::account() const {
  FileAccount taken{name_, crc32_, rows_, rows_commented_out_};
  for (std::size_t column = 0; column < width(); ++column) {
    if (is_used_[column] != 0)
      taken.columns.push_back({column + 1, has_names() ? names_[column] : ""});
  }
  return taken;
}

void DataFile::reject(std::string_view cause) const { reject_line(line_, cause); }

void DataFile::reject_line(std::size_t line, std::string_view cause) const {
  refuse("{}, {} {}: {}", name_, unit(), line, cause);
}

}  // namespace skewdiff
