#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <optional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

namespace skewdiff {

struct CheckOptions {
  Model model = Model::continuum;  ///< or mc1 or mc2, for a lattice's exact law
  std::optional<Clock> clock{};    ///< of the lattice; discrete unless given

  /// The chance that right samples fail any test.
  double significance = 1e-3;
  /// A bias in each cumulative distribution and each share that is accepted.
  double allow = 0;

  std::function<void(double)> progress{};  ///< as in Options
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
struct Fit {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// The samples' cumulative distribution beside the exact one.
struct CheckCurve {
  std::string name;
  std::string variable;  ///< "time" or "x"
  std::vector<double> at{};
  std::vector<double> observed{};
  std::vector<double> exact{};
  double limit = 0;  ///< a larger difference fails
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

  explicit operator bool() const { return passed; }
};

/// Compares samples with the exact law: exits in the columns `time` and `wall` (an exit_wall), or
/// positions in `t` and `x`. In a test: REQUIRE(skewdiff::check(problem, samples));
CheckReport check(const Problem& problem, const Table& samples, const CheckOptions& options = {});

/// A walker that was stopped has exit_wall::none and the time at which it was stopped.
Table exit_samples(std::vector<double> times, std::vector<double> walls);

/// Walkers that have left are either all omitted or all given as NaN. Only NaN tests survival.
Table position_samples(std::vector<double> times, std::vector<double> positions);

/// The report as `skewdiff check` prints it.
std::string to_string(const CheckReport& report);
std::ostream& operator<<(std::ostream& stream, const CheckReport& report);

}  // namespace skewdiff
