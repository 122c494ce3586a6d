#pragma once

#include <memory>
#include <skewdiff/validation/check.hpp>
#include <span>
#include <string>
#include <vector>

#include "validation/data/observations.hpp"

namespace skewdiff {

/// One account of how the data came about.
struct Hypothesis {
  std::vector<Problem> problems;  ///< one for each condition
  LawSettings settings;
  double copies = 1;  ///< how often each walker appears
};

enum class DataKind { exits, positions, steps, histogram, values };

/// What the columns hold. Positions with a column `walker` are steps only if that is `wanted`.
DataKind kind_of(const Table& data, const CheckOptions& options, bool wants_steps);

/// Data, split into the conditions that `by` names, with the problem that they should follow.
class Experiment {
 public:
  /// `file` may be null, and else must outlive this. A fit needs more digits of the law, and takes
  /// values without standard errors as noisy.
  Experiment(const Problem& problem, const ProblemFile* file, const Table& data, DataKind kind,
             const CheckOptions& options, bool is_for_fit);

  DataKind kind() const { return kind_; }
  const CheckOptions& options() const { return options_; }
  const DataTraits& traits() const { return traits_; }
  const ProblemFile* file() const { return file_; }

  /// What the problem and the options say, with the model's defaults filled in.
  const Hypothesis& stated() const { return stated_; }
  /// Each condition's problem with other values for some keys of the file.
  std::vector<Problem> problems_with(std::span<const Column> keys,
                                     std::span<const double> values) const;

  Misfit misfit(const Hypothesis& hypothesis) const;
  Misfit coarse_misfit(const Hypothesis& hypothesis) const;
  TestFamily tests(const Hypothesis& hypothesis, bool wants_verdict_only = false) const;
  /// The tests' report, without a diagnosis.
  CheckReport conclude(const TestFamily& tests) const;

 private:
  struct Condition {
    std::vector<double> values;  ///< of the keys in `by`
    std::unique_ptr<Observations> data{};
  };

  Problem problem_with(const Condition& condition, std::span<const Column> keys,
                       std::span<const double> values) const;
  void add(std::vector<double> values, const Table& data, const Problem& problem, bool is_for_fit);

  const ProblemFile* file_;
  DataKind kind_;
  CheckOptions options_;
  std::vector<std::string> warnings_;
  std::vector<Condition> conditions_;
  Hypothesis stated_;
  DataTraits traits_;
};

}  // namespace skewdiff
