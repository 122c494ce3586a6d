#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <optional>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

namespace skewdiff {

struct CheckOptions {
  Model model = Model::continuum;  ///< whose exact law the data are held to
  std::optional<Clock> clock{};    ///< of the lattice; discrete unless given

  /// The chance that right samples fail any test.
  double significance = 1e-3;
  /// A bias in each cumulative distribution and each share that is accepted; for a curve or a
  /// profile, an error as a share of each column's peak.
  double allow = 0;

  std::function<void(double)> progress{};  ///< as in Options

  /// The problem's time is time_scale · (the data's − time_offset).
  double time_scale = 1;
  double time_offset = 0;
  /// Keys of the problem whose value each row gives, in a column named by the key.
  std::vector<std::string> by{};
  /// Stands in for an `allow` of 0 in a curve or a profile without standard errors.
  double solver_allow = 1e-3;
};

struct CheckTest {
  std::string name;
  double p_value = 1;
  bool passed = true;
  double samples = 0;
  /// A share, a mean, or a cumulative distribution where it departs most.
  double observed = 0;
  double expected = 0;
  /// The departure that this test would catch 19 times in 20.
  double detectable = 0;
};

/// The likeliest value of one parameter with the others as in the problem, and a 95 % interval.
/// An end that the data do not set is that of the parameter's range, and may be infinite.
struct Fit {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// One change after which the data pass.
struct Cause {
  /// A key of the problem, or time_scale or time_offset (as in CheckOptions), wall_offset
  /// (outward), time_step, swapped_walls, or duplicates (how often a walker appears).
  std::string key;
  Fit fit{};
  bool is_factor = false;  ///< the key holds a profile, and the value multiplies it
  std::string description{};
};

/// The samples' cumulative distribution, or a column of a curve or a profile, beside the exact one.
struct CheckCurve {
  std::string name;
  std::string variable;  ///< "time" or "x"
  std::vector<double> at{};
  std::vector<double> observed{};
  std::vector<double> exact{};
  double limit = 0;  ///< a larger difference fails

  std::string quantity = "cumulative share";
  std::vector<double> errors{};  ///< standard errors, if the data have them
  std::vector<double> limits{};  ///< with `errors`, the limit of each point
  double p_value = 1;
};

struct CheckReport {
  bool passed = false;
  std::size_t samples = 0;
  double significance = 0;
  std::vector<CheckTest> tests{};
  std::vector<CheckCurve> curves{};

  /// The smallest deviation of the cumulative distribution that would be caught 19 times in 20.
  double detectable = 0;
  /// What the samples could not show, in a sentence; empty if there is nothing.
  std::string caveat{};

  Fit alpha{};
  Fit time_scale{};  ///< the samples' times over the exact ones
  /// How far both walls seem to lie outside their places, on average. Fitted on failure only.
  std::optional<Fit> wall_offset{};

  /// Why the samples fail, in sentences; empty if they pass.
  std::string diagnosis{};

  /// The smallest `allow` with which the data pass. Empty if none is enough.
  std::optional<double> least_allowance{};
  /// On failure, every single change after which the data pass, the best first.
  std::vector<Cause> causes{};
  /// From check_convergence(): each level's largest error as a share of the peak, and the order
  /// that the two finest show.
  std::vector<double> errors{};
  std::optional<double> order{};
  std::string kind = "samples";  ///< what `samples` counts: or "steps", or "values"
  std::vector<std::string> warnings{};

  explicit operator bool() const { return passed; }
};

/// Compares data with the exact law. Their columns say what they are, as listed in
/// samples_file.hpp: exits in `time` and `wall` (an exit_wall), positions in `t` and `x`, and so
/// on. A column `walker` is ignored. Data too thin to show any fault are refused with InputError.
/// In a test: REQUIRE(skewdiff::check(problem, samples));
CheckReport check(const Problem& problem, const Table& samples, const CheckOptions& options = {});

/// The same with the problem's keys at hand, so that `by` works and a parameter can be a cause.
CheckReport check(const ProblemFile& problem, const Table& samples,
                  const CheckOptions& options = {});

/// Tests each step of trajectories (`walker`, `t`, `x`) as a draw from the propagator, wherever the
/// walkers began.
CheckReport check_steps(const ProblemFile& problem, const Table& trajectories,
                        const CheckOptions& options = {});

/// Judges the last of a solver's curves or profiles, which go from coarse to fine, and measures the
/// order of convergence in `spacings`.
CheckReport check_convergence(const ProblemFile& problem, const std::vector<Table>& levels,
                              const std::vector<double>& spacings,
                              const CheckOptions& options = {});

/// A walker that was stopped has exit_wall::none and the time at which it was stopped.
Table exit_samples(std::vector<double> times, std::vector<double> walls);

/// Walkers that have left are either all omitted or all given as NaN. Only NaN tests survival.
Table position_samples(std::vector<double> times, std::vector<double> positions);

/// The report as `skewdiff check` prints it.
std::string to_string(const CheckReport& report);
std::ostream& operator<<(std::ostream& stream, const CheckReport& report);

}  // namespace skewdiff
