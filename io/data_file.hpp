#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/layout.hpp"

namespace skewdiff {

/// The one reader of profile tables and sample files. Columns count from 0 here, and from 1 in
/// what users write and read.
class DataFile {
 public:
  explicit DataFile(const std::filesystem::path& path);
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;

  const std::string& name() const { return name_; }
  std::size_t width() const { return layout_.width; }
  bool has_names() const { return !layout_.headers.empty(); }
  bool is_numeric(std::size_t column) const { return layout_.pattern[column] == 'n'; }

  /// True if the header leaves the first column without a name, as pandas and R do for the row
  /// numbers.
  bool may_have_index() const;

  /// The column with this name, in any letter case and with or without a unit in brackets.
  std::optional<std::size_t> find(std::string_view column) const;

  /// The column that a user gave by name or number. Refuses one that is not there.
  std::size_t resolve(std::string_view column) const;

  /// "a, b, c", for messages.
  std::string describe_columns() const;

  /// Moves to the next row. Returns false at the end.
  bool next_row();

  std::size_t line() const { return line_; }

  // These refuse an empty cell.
  std::string_view text(std::size_t column) const;
  /// May be infinite or NaN, if the file says so.
  double number(std::size_t column);
  double finite_number(std::size_t column);

  /// Throws InputError about the current line.
  [[noreturn]] void reject(std::string_view cause) const;

 private:
  void note_decimal_mark(std::string_view cell);
  void check_decimal_commas() const;

  std::string name_;
  std::string text_;
  Layout layout_;
  LineReader reader_;
  std::size_t line_ = 0;
  std::size_t end_of_set_ = 0;  ///< the line of an .xvg's closing &
  std::vector<std::string_view> cells_;
  std::size_t line_with_point_ = 0;
  std::size_t line_with_comma_ = 0;
  bool comma_is_surely_decimal_ = false;
};

}  // namespace skewdiff
