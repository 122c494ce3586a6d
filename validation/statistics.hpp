#pragma once

#include <skewdiff/validation/check.hpp>
#include <span>
#include <string>
#include <vector>

/// Tests whose p-values hold for any number of samples and any tail: no normal approximation.
namespace skewdiff {

/// What the exact law allows, given rounding in the samples.
struct Range {
  double low;
  double high;
};

/// Independent samples against a law, by their cumulative shares at some edges.
struct Comparison {
  std::string name;
  std::string variable;
  double count = 0;
  Range support{};  ///< where the first bin begins and the last one ends
  std::vector<double> edges{};
  std::vector<double> observed{};
  std::vector<Range> exact{};
  /// The share of a deviation of the law that would show. 0 leaves the check's power to others.
  double visible = 1;
};

/// Collects tests, and judges them together by Bonferroni's bound.
class TestFamily {
 public:
  explicit TestFamily(const CheckOptions& options)
      : significance_(options.significance), allow_(options.allow) {}

  /// The exact binomial test of `hits` in `trials`.
  void add_share(std::string name, double hits, double trials, Range share);

  /// The largest difference, by the Dvoretzky–Kiefer–Wolfowitz inequality.
  void add_distribution(const Comparison& comparison);

  /// The mean of the bins' midpoints, by Chernoff's bound under the law itself.
  void add_mean(std::string name, const Comparison& comparison);

  /// Fills in the verdict, the tests, the curves and the detectable deviation.
  void conclude(CheckReport& report) const;

 private:
  struct Entry {
    CheckTest test;
    double spread;  ///< the standard error, or for a distribution its largest at any edge
    double slack;   ///< what rounding and --allow excuse
    std::optional<CheckCurve> curve{};
    double visible = 0;
  };

  Range widened(Range share) const;

  double significance_;
  double allow_;
  std::vector<Entry> entries_;
};

/// 2 Σ n ln(n/(N p)): about χ² with one degree less than there are cells, if the law is right.
double deviance(std::span<const double> counts, std::span<const double> probabilities);

}  // namespace skewdiff
