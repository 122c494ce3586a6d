#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <skewdiff/io/samples_file.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// A table that is read once, row by row, whatever holds it. Columns count from 0 here, and from 1
/// in what users write and read.
class Rows {
 public:
  virtual ~Rows() = default;

  /// Of the file, for messages.
  virtual std::string name() const = 0;
  /// One for each column; empty where it has none.
  virtual const std::vector<std::string>& names() const = 0;
  /// The column with this name, in any letter case.
  virtual std::optional<std::size_t> find(std::string_view column) const;
  virtual bool is_numeric(std::size_t column) const = 0;

  /// Moves to the next row. Returns false at the end.
  virtual bool next_row() = 0;
  /// Valid until the next call.
  virtual std::string_view text(std::size_t column) = 0;
  /// May be infinite or NaN. Refuses text.
  virtual double number(std::size_t column) = 0;
  /// "line 7", or "row 7".
  virtual std::string place() const = 0;

  /// What the reader should know of the rows that were read.
  virtual std::vector<std::string> warnings() const { return {}; }
  virtual FileAccount account() const { return {.file = name()}; }

  std::size_t width() const { return names().size(); }
  bool has_names() const;
  /// The column that a user gave by name or number. Refuses one that is not there.
  std::size_t resolve(std::string_view column) const;
  /// The column as --map takes it: its name if that is a plain word, else its number.
  std::string label(std::size_t column) const;
  /// "the columns a, b, c", for messages.
  std::string describe_columns() const;

  double finite_number(std::size_t column);
  /// Throws InputError about the current row.
  [[noreturn]] void reject(std::string_view cause) const;
};

std::unique_ptr<Rows> open_rows(const std::filesystem::path& path);

/// Both arguments must outlive the result.
std::unique_ptr<Rows> table_rows(const Table& table, const TextColumns& words);

bool is_lammps_dump(std::string_view text);

/// A row for each atom of each frame, with the columns step (or t, if the dump has the time), and
/// x, y and z in unwrapped lengths, followed by the dump's other columns.
std::unique_ptr<Rows> lammps_rows(std::string name, std::string text);

}  // namespace skewdiff
