#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <skewdiff/io/file_account.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "io/layout.hpp"
#include "io/number_style.hpp"

namespace skewdiff {

/// The content of a file, or of standard input for "-": unpacked if it is a .gz, and then decoded
/// to UTF-8 unless it is NumPy's.
std::string read_data(const std::filesystem::path& path);

/// The path, or "standard input".
std::string data_name(const std::filesystem::path& path);

/// How the first few hundred numbers of a column run. Each kind implies those before it.
enum class Trend {
  none,
  monotone,
  even,
  counting  ///< 0, 1, 2, ... or 1, 2, 3, ...
};

/// The one reader of tables, in text or from NumPy. It drops no row and guesses no column in
/// silence. Columns count from 0 here, and from 1 in what users write and read.
class DataFile {
 public:
  explicit DataFile(const std::filesystem::path& path);
  /// `content` is what read_data gave.
  DataFile(std::string name, std::string content);
  DataFile(const DataFile&) = delete;
  DataFile& operator=(const DataFile&) = delete;

  const std::string& name() const { return name_; }
  std::size_t width() const { return layout_.width; }
  bool has_names() const { return !layout_.headers.empty(); }
  /// The likeliest header; empty if there is none.
  const std::vector<std::string>& names() const { return names_; }
  bool header_may_be_title() const { return layout_.header_may_be_title; }
  bool is_numeric(std::size_t column) const { return layout_.pattern[column] == 'n'; }
  Trend trend(std::size_t column) const;
  /// True if the first few hundred numbers of a column have no fraction.
  bool is_whole(std::size_t column) const;
  bool first_row_is_monotone() const;

  /// The column with this name, in any letter case and with or without a unit in brackets.
  std::optional<std::size_t> find(std::string_view column) const;

  /// The column that a user gave by name or number. Refuses one that is not there.
  std::size_t resolve(std::string_view column) const;

  /// "a, b, c", for messages.
  std::string describe_columns() const;

  /// Moves to the next row. Returns false at the end, where it may still refuse the file.
  bool next_row();

  std::size_t line() const { return line_; }
  /// What line() counts: "line", or "row" in an array.
  const char* unit() const { return is_array_ ? "row" : "line"; }

  // These refuse an empty cell.
  std::string_view text(std::size_t column) const;
  /// May be infinite or NaN, if the file says so.
  double number(std::size_t column);
  double finite_number(std::size_t column);
  /// The cell's number, if it has one. The column does not count as read.
  std::optional<double> peek(std::size_t column) const;

  /// The rows so far, and the columns that were asked for.
  FileAccount account() const;

  /// Throws InputError about the current line.
  [[noreturn]] void reject(std::string_view cause) const;

 private:
  [[noreturn]] void reject_line(std::size_t line, std::string_view cause) const;
  /// The cells of the first few hundred rows.
  std::vector<std::vector<std::string_view>> first_rows() const;
  std::vector<double> first_numbers(std::size_t column) const;
  std::size_t place_of(std::size_t column) const {
    return order_.empty() ? column : order_[column];
  }
  void read_comment(const TextLine& line);
  void follow_header(const TextLine& line);
  void read_cells(std::string_view row);
  void check_end() const;

  std::string name_;
  std::string text_;
  bool is_array_;
  std::uint32_t crc32_ = 0;
  Layout layout_;
  std::vector<std::string> names_;
  LineReader reader_{{}};

  std::size_t line_ = 0;
  std::vector<std::string_view> cells_;
  /// Where each column stands now, if a later header has changed their order.
  std::vector<std::size_t> order_;
  mutable std::vector<char> is_used_;

  std::size_t rows_ = 0;
  std::size_t short_rows_ = 0;
  std::size_t rows_commented_out_ = 0;
  std::size_t first_commented_out_ = 0;  ///< the line of the first that may be meant as a row
  std::size_t end_of_set_ = 0;           ///< the line of an .xvg's closing &
  NumberStyle style_;
};

}  // namespace skewdiff
