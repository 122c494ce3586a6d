#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <skewdiff/io/file_account.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <string_view>
#include <vector>

/// Brings the output of engines and experiments into the columns that `check` and `fit` take:
///
///     exits          time, wall
///     positions      t, x
///     trajectories   walker, t, x
///     a histogram    t, x_low, x_high, count
///     a curve        t, and columns of `curves`, each with an optional _se
///     a profile      t, x, and density or concentration, with an optional _se
namespace skewdiff {

/// Which column of a file (a header name, or a number from 1) holds "time", "wall", "t", "x" and so
/// on. Under "left", "right", "none" and "decayed" it gives what the file calls these outcomes.
using ColumnMap = std::map<std::string, std::string>;

/// The fields mirror the flags of the command line. Times are on the clock of the data.
struct DataOptions {
  ColumnMap map{};
  std::optional<double> at{};     ///< the time of a snapshot that has no time column
  std::optional<double> until{};  ///< when the walkers were stopped
  bool wide = false;              ///< the time, and then one column for each walker
  std::string where{};            ///< a formula of the column names that selects rows

  /// "x", "y" or "z": the normal of a slab (x unless given), or the axis of a cylinder (z).
  std::string axis{};
  std::optional<std::array<double, 3>> center{};

  /// For keys of the problem, the column that gives each row's value. It is named by the key.
  ColumnMap by{};
  /// Whether a count of steps may serve as the time, because a time scale will be applied.
  bool takes_steps = false;
  /// Whether positions with walkers' names become trajectories. A "walker" in `map` also does this.
  bool follows_walkers = false;
};

/// Reads a table, a NumPy array or a LAMMPS dump, perhaps gzipped. The path "-" is standard input.
/// Columns that went unused are named in the warnings, and `account` gets what was read. Throws
/// InputError naming the file, the line and the cause.
Table load_data(const std::filesystem::path& path, const Problem& problem,
                const DataOptions& options = {}, FileAccount* account = nullptr);

/// For each column that holds text, its distinct words. The column's values index them.
using TextColumns = std::map<std::string, std::vector<std::string>>;

/// The same for columns in memory. They may all lack names.
Table arrange_data(const Table& columns, const Problem& problem, const DataOptions& options = {},
                   const TextColumns& words = {});

/// Joins data of one kind. The walkers of different parts stay apart.
Table join_data(std::vector<Table> parts);

/// load_data() for a slab with two absorbing walls.
Table load_samples(const std::filesystem::path& path, const ColumnMap& columns = {});

/// The exit_wall that "left", "R", "-1", "none" and the like stand for. Throws InputError.
double parse_wall(std::string_view text);

}  // namespace skewdiff
