#pragma once

#include <functional>
#include <optional>
#include <skewdiff/validation/check.hpp>
#include <span>
#include <string>
#include <vector>

/// Tests of samples have p-values that hold for any number of them and any tail.
namespace skewdiff {

/// What the exact law allows, given rounding in the samples.
struct Bracket {
  double low;
  double high;
};

/// Independent samples against a law, by their cumulative shares at some edges.
struct Comparison {
  std::string name;
  std::string variable;
  double count = 0;
  Bracket support{};  ///< where the first bin begins and the last one ends
  std::vector<double> edges{};
  std::vector<double> observed{};
  std::vector<Bracket> exact{};
  /// The share of a deviation of the law that would show. 0 leaves the check's power to others.
  double visible = 1;
};

/// P(X ≥ hits) for a binomial X.
double upper_tail(double hits, double trials, double share);

/// 2 Σ n ln(n/(N p)): about χ² with one degree less than there are cells, if the law is right.
double deviance(std::span<const double> counts, std::span<const double> probabilities);

/// Collects tests, and judges them together by Bonferroni's bound.
class TestFamily {
 public:
  /// One test. Its departure is in the units of `detectable`.
  struct Entry {
    CheckTest test;
    std::function<double(double allow)> p_value;
    double spread = 0;     ///< the standard error, or for a distribution its largest at any edge
    double rounding = 0;   ///< what rounding in the data excuses
    double per_allow = 1;  ///< what each unit of --allow excuses
    double visible = 0;    ///< as in Comparison
    std::optional<CheckCurve> curve{};
    double curve_scale = 1;  ///< of the curve's values, in the units of the departure
    std::optional<double> own_allow{};
  };

  /// Every walker is taken to appear `copies` times.
  TestFamily(CheckOptions options, double copies, bool wants_verdict_only);

  /// True if only the verdict is wanted, and no further test could turn it.
  bool is_decided() const { return is_decided_; }

  const CheckOptions& options() const { return options_; }
  double copies() const { return copies_; }

  /// For the tests that follow: what their names end in, and the error of their law.
  void begin(std::string suffix, double law_error);

  /// The exact binomial test of `hits` in `trials`.
  Entry& add_share(std::string name, double hits, double trials, Bracket share);

  /// The largest difference, by the Dvoretzky–Kiefer–Wolfowitz inequality.
  void add_distribution(const Comparison& comparison);

  /// The least likely of the cumulative shares, by Chernoff's bound on each. It sees a departure in
  /// a tail, where the largest difference cannot.
  void add_tails(std::string name, const Comparison& comparison);

  /// The mean of the bins' midpoints, by Chernoff's bound under the law itself. Returns the test,
  /// or null if the law leaves the mean no room to vary.
  CheckTest* add_mean(std::string name, const Comparison& comparison);

  Entry& add(Entry entry);

  /// What a pass leaves open, and what a failure should also mention.
  void add_caveat(const std::string& sentence);
  void add_hint(const std::string& sentence);

  /// The verdict, the tests, the curves and the detectable deviation. The
  /// hints stand in the diagnosis.
  CheckReport conclude() const;

  bool passes() const;
  /// The smallest --allow that would pass, if any would.
  std::optional<double> least_allowance() const;
  /// Whether some fault could fail the tests at all.
  bool has_power() const;

 private:
  double threshold() const;
  double critical() const;

  CheckOptions options_;
  double copies_;
  bool wants_verdict_only_;
  bool is_decided_ = false;
  std::string suffix_;
  double law_error_ = 0;
  std::vector<Entry> entries_;
  std::string caveat_;
  std::string hints_;
};

}  // namespace skewdiff
