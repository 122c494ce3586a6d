#include <skewdiff/io/csv.hpp>

#include "io/spelling.hpp"

namespace skewdiff {

std::string csv_cell(const std::string& text) {
  const bool looks_like_formula = text.find_first_of("=+-@\t\r") == 0;
  if (!looks_like_formula && text.find_first_of(",\"\n\r") == std::string::npos) return text;
  std::string cell = looks_like_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

std::string to_csv(const Table& table, bool with_header) {
  std::string text;
  std::vector<bool> is_wall;
  for (const Column& column : table.columns) {
    is_wall.push_back(column.name == "wall");
    if (with_header)
      text += csv_cell(column.name) + (&column == &table.columns.back() ? '\n' : ',');
  }
  for (std::size_t row = 0; row < table.rows(); ++row) {
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
      const double value = table.columns[c].values[row];
      if (is_wall[c]) {
        text += wall_name(value);
      } else {
        append_number(text, value);
      }
      text += c + 1 == table.columns.size() ? '\n' : ',';
    }
  }
  return text;
}

}  // namespace skewdiff
