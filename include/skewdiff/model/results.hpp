#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// How a result was obtained.
struct Diagnostics {
  /// The largest error (with walkers: standard error) as a share of a column's peak.
  double error_estimate = 0;
  double seconds = 0;    ///< spent computing
  std::string method{};  ///< the solver or engine that ran
  std::optional<std::uint64_t> seed{};
  std::vector<std::string> warnings{};
};

struct Column {
  std::string name;
  std::vector<double> values;
};

/// The numbers that stand for left, right, none and decayed in a `wall` column.
namespace exit_wall {
inline constexpr double left = -1;
inline constexpr double none = 0;
inline constexpr double right = 1;
inline constexpr double decayed = 2;
}  // namespace exit_wall

/// Named columns of one length.
struct Table {
  std::vector<Column> columns{};
  Diagnostics diagnostics{};

  std::size_t rows() const { return columns.empty() ? 0 : columns.front().values.size(); }
  bool has(std::string_view name) const;

  /// Throws InputError, listing the columns, if none has this name.
  const std::vector<double>& operator[](std::string_view name) const&;
  std::vector<double> operator[](std::string_view name) &&;

  /// Adds the rows of a table that has the same columns. An empty table takes any columns.
  void append(const Table& more);
};

/// The times are conditional on leaving through this wall, and absent if nothing does.
struct WallSummary {
  double probability = 0;
  std::optional<double> mean_time{};
  std::optional<double> time_variance{};
  std::vector<double> time_in_layer{};
};

struct DecaySummary {
  double probability = 0;
  std::optional<double> mean_time{};  ///< of the particles that decay
};

/// A wall of a concentration problem, late on: absorbed → steady_flux · (t − lag_time).
struct SteadyWall {
  double steady_flux = 0;  ///< outward
  std::optional<double> lag_time{};
};

/// Whatever has no meaning for the problem is empty. In an unbounded medium a time may be infinite.
struct SummaryValues {
  std::optional<WallSummary> left{};
  std::optional<WallSummary> right{};
  std::optional<double> unfinished{};  ///< share of the walkers that `until` stopped
  std::optional<double> mean_time{};
  std::vector<double> time_fraction{};       ///< the paper's f: E[T_i]/E[T]
  std::vector<double> mean_path_fraction{};  ///< the paper's φ: E[T_i/T]
  std::optional<double> slowest_rate{};      ///< in a closed box, the rate of relaxation
  std::vector<double> stationary_mass{};
  std::optional<double> permeability{};
  std::optional<DecaySummary> decay{};
  std::optional<double> escape_probability{};  ///< of never ending, in an unbounded medium
  std::optional<SteadyWall> steady_left{};
  std::optional<SteadyWall> steady_right{};
  std::vector<double> steady_mass{};
  std::optional<double> drift_velocity{};  ///< around a ring
  std::optional<double> effective_diffusivity{};
};

struct Summary : SummaryValues {
  std::optional<SummaryValues> standard_error{};  ///< with walkers
  Diagnostics diagnostics{};
};

/// Visits each number of a summary with its path ("walls.left.mean_time") and, for an entry of a
/// per-layer list, its layer counted from 1; otherwise 0.
void for_each_value(SummaryValues& summary,
                    const std::function<void(std::string_view, std::size_t, double&)>& visit);

/// One row with columns such as `probability_left`, `time_in_layer_2_right`, `time_fraction_1`.
Table to_table(const Summary& summary);

}  // namespace skewdiff
