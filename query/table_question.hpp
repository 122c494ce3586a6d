#pragma once

#include <functional>
#include <optional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <span>
#include <string>
#include <vector>

namespace skewdiff {

/// A question whose answer is a table, as the command line and Python pose it.
struct TableQuestion {
  std::string command;  ///< "curves", "density", "summary" or "sample"
  /// At one value for each axis.
  std::function<Problem(std::span<const double>)> problem_at;
  std::vector<double> times{};
  std::vector<double> x{};
  std::vector<Column> axes{};  ///< of a sweep, if any

  /// At the first value of each axis.
  Problem first_problem() const;
};

/// Here Options::columns also chooses among the columns of a summary.
Table table_for(const TableQuestion& question, const Options& options);

/// The noise-free table that walkers with these options estimate, to the accuracy of a picture.
/// Nothing if there are no walkers, or if the model has no such law or takes too long over it.
std::optional<Table> exact_twin(const TableQuestion& question, const Options& options);

}  // namespace skewdiff
