#include "io/data_file.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>
#include <span>

#include "io/cells.hpp"
#include "io/text_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// "Exit Time (ps)" becomes "exit_time".
std::string simplified(std::string_view name) {
  std::string plain = lower_case(trim(name.substr(0, name.find_first_of("([/", 1))));
  std::ranges::replace_if(
      plain, [](char c) { return c == ' ' || c == '-'; }, '_');
  return plain;
}

/// True for 1,234 and the like, where the comma may mark thousands.
bool could_be_thousands(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  const std::size_t first = cell.find_first_of("0123456789");
  return cell.size() == comma + 4 && first < comma && comma - first <= 3 && cell[first] != '0';
}

}  // namespace

DataFile::DataFile(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()),
      text_(decoded(read_bytes(path, limits::data_file_bytes), name_)),
      layout_(detect_layout(text_, name_)),
      reader_(text_) {
  if (layout_.first_line == 0) refuse("{} has no rows of numbers", name_);
}

bool DataFile::may_have_index() const {
  const auto rows_of_names = std::span(layout_.headers).first(layout_.header_lines.size());
  return width() > 2 && !rows_of_names.empty() &&
         std::ranges::all_of(rows_of_names,
                             [](const auto& names) { return names.front().empty(); });
}

std::optional<std::size_t> DataFile::find(std::string_view column) const {
  const auto as_written = [](std::string_view name) { return std::string(name); };
  using Spelling = std::string (*)(std::string_view);
  for (const Spelling spelling :
       std::initializer_list<Spelling>{as_written, lower_case, simplified}) {
    for (const auto& header : layout_.headers) {
      const auto matches = [&](const std::string& name) {
        return spelling(name) == spelling(column);
      };
      const auto found = std::ranges::find_if(header, matches);
      if (found == header.end()) continue;
      if (std::ranges::count_if(header, matches) > 1) {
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
  std::vector<std::string> names;
  for (const std::string& column : layout_.headers.front()) {
    if (names.size() < 12) names.push_back(in_quotes(column));
  }
  return fmt::format("the columns {}{}", fmt::join(names, ", "),
                     names.size() < width() ? ", ..." : "");
}

bool DataFile::next_row() {
  while (const auto line = reader_.next()) {
    line_ = line->number;
    if (line_ < layout_.first_line) continue;
    if (!has_content(line->text)) {
      if (trim(line->text) == "&") end_of_set_ = line_;
      continue;
    }
    if (std::ranges::find(layout_.header_lines, line->text) != layout_.header_lines.end()) continue;
    if (end_of_set_ > 0)
      reject(fmt::format("a second data set follows the & on line {}; keep one", end_of_set_));
    split_cells(line->text, layout_.separator, cells_);
    while (cells_.size() > width() && cells_.back().empty()) cells_.pop_back();
    // Between blanks a short row does not say which cell it lacks.
    if (cells_.size() > width() || (cells_.size() < width() && layout_.separator == ' ')) {
      reject(fmt::format("{} has {} cell(s) where the other rows have {}{}",
                         in_quotes(trim(line->text)), cells_.size(), width(),
                         cells_.size() < width() ? ", so a cell is missing" : ""));
    }
    return true;
  }
  check_decimal_commas();
  return false;
}

std::string_view DataFile::text(std::size_t column) const {
  if (column >= cells_.size() || cells_[column].empty())
    reject(fmt::format("the cell in column {} is missing", column + 1));
  return cells_[column];
}

double DataFile::number(std::size_t column) {
  const std::string_view cell = text(column);
  const auto value = parse_cell(cell);
  if (!value) reject(fmt::format("{} in column {} is not a number", in_quotes(cell), column + 1));
  note_decimal_mark(cell);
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

void DataFile::reject(std::string_view cause) const {
  refuse("{}, line {}: {}", name_, line_, cause);
}

void DataFile::note_decimal_mark(std::string_view cell) {
  if (line_with_point_ == 0 && cell.find('.') != std::string_view::npos) line_with_point_ = line_;
  if (cell.find(',') == std::string_view::npos) return;
  if (line_with_comma_ == 0) line_with_comma_ = line_;
  comma_is_surely_decimal_ =
      comma_is_surely_decimal_ || layout_.separator == ';' || !could_be_thousands(cell);
}

void DataFile::check_decimal_commas() const {
  if (line_with_comma_ == 0) return;
  if (line_with_point_ > 0) {
    refuse(
        "{}, line {}: a number has a comma, but one on line {} has a point, so one of them may "
        "mark thousands; use one decimal mark and no other",
        name_, line_with_comma_, line_with_point_);
  }
  if (!comma_is_surely_decimal_) {
    refuse(
        "{}, line {}: the comma in a number may mark decimals or thousands; use a decimal point, "
        "or semicolons between the columns",
        name_, line_with_comma_);
  }
}

}  // namespace skewdiff
