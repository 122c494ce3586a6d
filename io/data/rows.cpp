#include "io/data/rows.hpp"

#include <algorithm>
#include <cmath>

#include "io/cells.hpp"
#include "io/data_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

class FileRows final : public Rows {
 public:
  FileRows(std::string name, std::string bytes)
      : file_(std::move(name), std::move(bytes)), names_(file_.names()) {
    names_.resize(file_.width());
  }

  std::string name() const override { return file_.name(); }
  const std::vector<std::string>& names() const override { return names_; }
  std::optional<std::size_t> find(std::string_view column) const override {
    return file_.find(column);
  }
  bool is_numeric(std::size_t column) const override { return file_.is_numeric(column); }
  bool next_row() override { return file_.next_row(); }
  std::string_view text(std::size_t column) override { return file_.text(column); }
  double number(std::size_t column) override { return file_.number(column); }
  std::string place() const override { return fmt::format("{} {}", file_.unit(), file_.line()); }
  FileAccount account() const override { return file_.account(); }

 private:
  DataFile file_;
  std::vector<std::string> names_;
};

class TableRows final : public Rows {
 public:
  TableRows(const Table& table, const TextColumns& words) : table_(table) {
    for (const Column& column : table.columns) {
      if (column.values.size() != table.rows()) {
        refuse("the data have {} values in {} but {} in {}", table.rows(),
               in_quotes(table.columns.front().name), column.values.size(), in_quotes(column.name));
      }
      names_.push_back(column.name);
      const auto found = words.find(column.name);
      words_.push_back(found == words.end() ? nullptr : &found->second);
    }
  }

  std::string name() const override { return "the table"; }
  const std::vector<std::string>& names() const override { return names_; }
  bool is_numeric(std::size_t column) const override { return words_[column] == nullptr; }
  bool next_row() override { return ++row_ <= table_.rows(); }

  std::string_view text(std::size_t column) override {
    const double value = table_.columns[column].values[row_ - 1];
    if (is_numeric(column)) return buffer_ = fmt::to_string(value);
    if (!(value >= 0 && value < static_cast<double>(words_[column]->size())))
      reject(fmt::format("{} in column {} is the index of no word", value, column + 1));
    return (*words_[column])[static_cast<std::size_t>(value)];
  }

  double number(std::size_t column) override {
    if (is_numeric(column)) return table_.columns[column].values[row_ - 1];
    const auto value = parse_cell(text(column));
    if (!value)
      reject(fmt::format("{} in column {} is not a number", in_quotes(text(column)), column + 1));
    return *value;
  }

  std::string place() const override { return fmt::format("row {}", row_); }

 private:
  const Table& table_;
  std::vector<std::string> names_;
  std::vector<const std::vector<std::string>*> words_;
  std::size_t row_ = 0;  ///< from 1
  std::string buffer_;
};

}  // namespace

std::optional<std::size_t> Rows::find(std::string_view column) const {
  auto found = std::ranges::find(names(), column);
  if (found == names().end()) found = std::ranges::find(names(), lower_case(column), lower_case);
  if (found == names().end()) return std::nullopt;
  return static_cast<std::size_t>(found - names().begin());
}

bool Rows::has_names() const { return !std::ranges::all_of(names(), &std::string::empty); }

std::size_t Rows::resolve(std::string_view column) const {
  const auto index = parse_number(column);
  if (index && *index >= 1 && *index <= static_cast<double>(width()) &&
      *index == std::floor(*index))
    return static_cast<std::size_t>(*index) - 1;
  if (const auto found = index ? std::nullopt : find(column)) return *found;
  refuse("{} has no column {}; it has {}", name(), in_quotes(column), describe_columns());
}

std::string Rows::label(std::size_t column) const {
  const std::string& word = names()[column];
  const auto is_letter = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
  };
  const bool is_plain =
      !word.empty() && word.size() <= 40 && is_letter(word.front()) &&
      std::ranges::all_of(word, [&](char c) { return is_letter(c) || (c >= '0' && c <= '9'); });
  return is_plain ? word : fmt::to_string(column + 1);
}

std::string Rows::describe_columns() const {
  if (!has_names()) return fmt::format("columns 1 to {} without names", width());
  std::vector<std::string> shown(std::min<std::size_t>(width(), 12));
  for (std::size_t i = 0; i < shown.size(); ++i) shown[i] = in_quotes(names()[i]);
  return fmt::format("the columns {}{}", fmt::join(shown, ", "),
                     shown.size() < width() ? ", ..." : "");
}

double Rows::finite_number(std::size_t column) {
  const double value = number(column);
  if (!std::isfinite(value)) {
    reject(
        fmt::format("{} in column {} is not a finite number", in_quotes(text(column)), column + 1));
  }
  return value;
}

void Rows::reject(std::string_view cause) const { refuse("{}, {}: {}", name(), place(), cause); }

std::unique_ptr<Rows> open_rows(const std::filesystem::path& path) {
  std::string name = data_name(path);
  std::string bytes = read_data(path);
  if (is_lammps_dump(bytes)) return lammps_rows(std::move(name), std::move(bytes));
  return std::make_unique<FileRows>(std::move(name), std::move(bytes));
}

std::unique_ptr<Rows> table_rows(const Table& table, const TextColumns& words) {
  return std::make_unique<TableRows>(table, words);
}

}  // namespace skewdiff
