#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/query/sweep.hpp>
#include <unordered_map>

#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "query/option_rules.hpp"
#include "stochastic/work_sharing.hpp"

namespace skewdiff {
namespace {

std::string serialised(const Table& table) {
  const Diagnostics& diagnostics = table.diagnostics;
  std::vector<std::string> parts{
      to_bytes(std::vector{diagnostics.error_estimate, diagnostics.seconds}), diagnostics.method,
      pack(diagnostics.warnings)};
  for (const Column& column : table.columns)
    parts.insert(parts.end(), {column.name, to_bytes(column.values)});
  return pack(parts);
}

Table deserialised(std::string_view bytes) {
  const std::vector<std::string_view> parts = unpack(bytes);
  const auto numbers = from_bytes<double>(parts[0]);
  Table table{.diagnostics = {.error_estimate = numbers[0],
                              .seconds = numbers[1],
                              .method = std::string(parts[1])}};
  for (const std::string_view warning : unpack(parts[2]))
    table.diagnostics.warnings.emplace_back(warning);
  for (std::size_t i = 3; i < parts.size(); i += 2)
    table.columns.push_back({std::string(parts[i]), from_bytes<double>(parts[i + 1])});
  return table;
}

class Sweep {
 public:
  Sweep(const std::vector<Column>& axes, const SweepPoint& answer) : axes_(axes), answer_(answer) {
    double points = 1;
    for (const Column& axis : axes) {
      if (!column_of_.emplace(axis.name, joined_.columns.size()).second)
        refuse("--vary {} is given twice", axis.name);
      joined_.columns.push_back({axis.name, {}});
      points *= static_cast<double>(axis.values.size());
    }
    if (points < 1 || points > limits::grid_points)
      refuse("--vary gives {:.0f} points; allowed: 1 to {}", points, limits::grid_points);
    points_ = static_cast<std::uint64_t>(points);
  }

  std::uint64_t points() const { return points_; }

  /// Errors say which point they belong to.
  Table answer(std::uint64_t point, const Options& options) const {
    const std::vector<double> values = values_at(point);
    const auto located = [&](const std::exception& error) {
      std::string place;
      for (std::size_t i = 0; i < axes_.size(); ++i)
        place += fmt::format("{}{} = {}", i == 0 ? "at " : ", ", axes_[i].name, values[i]);
      return place + (place.empty() ? "" : ": ") + error.what();
    };
    try {
      return answer_(values, options);
    } catch (const InputError& error) {
      throw InputError(located(error));
    } catch (const AccuracyError& error) {
      throw AccuracyError(located(error));
    }
  }

  void join(std::uint64_t point, const Table& table) {
    if (point == 0) check_result_size(table.rows() * points_, table.columns.size() + axes_.size());
    const std::size_t before = rows_;
    rows_ += table.rows();
    const std::vector<double> values = values_at(point);
    for (std::size_t i = 0; i < axes_.size(); ++i)
      joined_.columns[i].values.resize(rows_, values[i]);
    for (const Column& column : table.columns) {
      const auto [found, is_new] = column_of_.emplace(column.name, joined_.columns.size());
      if (is_new) joined_.columns.push_back({column.name, {}});
      std::vector<double>& target = joined_.columns[found->second].values;
      target.resize(before, missing);
      target.insert(target.end(), column.values.begin(), column.values.end());
    }
    if (point == 0) {
      for (Column& column : joined_.columns) column.values.reserve(rows_ * points_);
    }
    Diagnostics& all = joined_.diagnostics;
    all.error_estimate = std::max(all.error_estimate, table.diagnostics.error_estimate);
    all.seconds += table.diagnostics.seconds;
    if (all.method.find(table.diagnostics.method) == std::string::npos)
      all.method += (all.method.empty() ? "" : "; ") + table.diagnostics.method;
    for (const std::string& warning : table.diagnostics.warnings) {
      if (all.warnings.size() < most_warnings &&
          std::ranges::find(all.warnings, warning) == all.warnings.end())
        all.warnings.push_back(warning);
    }
  }

  Table table() && {
    for (Column& column : joined_.columns) column.values.resize(rows_, missing);
    return std::move(joined_);
  }

 private:
  static constexpr std::size_t most_warnings = 20;
  static constexpr double missing = std::numeric_limits<double>::quiet_NaN();

  std::vector<double> values_at(std::uint64_t point) const {
    std::vector<double> values(axes_.size());
    for (std::size_t i = axes_.size(); i-- > 0; point /= axes_[i].values.size())
      values[i] = axes_[i].values[point % axes_[i].values.size()];
    return values;
  }

  const std::vector<Column>& axes_;
  const SweepPoint& answer_;
  std::uint64_t points_;
  Table joined_;
  std::size_t rows_ = 0;
  std::unordered_map<std::string, std::size_t> column_of_;
};

}  // namespace

Table sweep(const std::vector<Column>& axes, const SweepPoint& answer, const Options& options) {
  Sweep work(axes, answer);
  const Options shared = seeded(options);
  if (options.walkers) {
    for (std::uint64_t point = 0; point < work.points(); ++point) {
      Options own = shared;
      if (options.progress) {
        own.progress = [&](double done) {
          options.progress((static_cast<double>(point) + done) /
                           static_cast<double>(work.points()));
        };
      }
      work.join(point, work.answer(point, own));
    }
  } else {
    share({.count = work.points(),
           .produce =
               [&](std::uint64_t point, int, const std::function<void()>& pulse) {
                 Options own = shared;
                 own.team = nullptr;
                 own.progress = [&](double) { pulse(); };
                 return serialised(work.answer(point, own));
               },
           .consume = [&](std::uint64_t point,
                          std::string_view bytes) { work.join(point, deserialised(bytes)); }},
          options);
  }
  Table table = std::move(work).table();
  table.diagnostics.seed = shared.seed;
  return table;
}

}  // namespace skewdiff
