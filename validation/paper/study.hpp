#pragma once

#include <array>
#include <cstdint>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <skewdiff/solvers/closed_forms.hpp>
#include <skewdiff/validation/reproduce.hpp>
#include <string>
#include <vector>

#include "io/figure.hpp"

/// The reproduction of the paper.
namespace skewdiff::paper {

using Side = TwoFluids::Side;

inline constexpr std::array<double, 5> calculi{0, 0.25, 0.5, 0.75, 1};

/// A normal deviate exceeds this with probability 2e-9, so the few thousand comparisons of walkers
/// with exact laws raise a false alarm less than once in 10⁵ reports.
inline constexpr double largest_deviate = 6;

struct Exhibit {
  int number;        ///< of the figure in the paper; 0 if it has none like it
  std::string name;  ///< of its files
  std::string title;
  std::string caption;
  Figure figure;
};

struct Departure {
  std::string title;
  std::string account;
};

/// What the report is made of, and the walkers' settings while it is gathered.
class Study {
 public:
  explicit Study(const ReproduceOptions& settings) : settings_(settings) {}

  /// For a run that had this many walkers in the paper. Each run gets a seed of its own.
  Options walkers(Model model, double in_paper);

  bool is_quick() const { return settings_.quick; }
  std::uint64_t seed() const { return settings_.seed; }

  /// The parts that follow take this share of the whole time, for the progress bar.
  void expect(double share, int runs);

  /// Notes a departure, with the claim that puts a number to the correction.
  void depart(Departure departure, std::string correction, double expected, double computed,
              double tolerance);

  /// Notes a check of walkers by its largest deviate.
  void check_walkers(const std::string& statement, double deviate);

  // In their texts x^2 and x^(1 − α) are powers, and x_L is a subscript.
  std::vector<Exhibit> exhibits;
  std::vector<Claim> claims;
  std::vector<Departure> departures;
  std::vector<std::vector<std::string>> comparison;  ///< Itô against isothermal, with a header row

 private:
  const ReproduceOptions& settings_;
  std::uint64_t runs_ = 0;
  double done_ = 0;
  double share_of_run_ = 0;
};

/// The paper's system with its lattices, and its time steps and mass for these walls.
Problem system(double alpha, double left_viscosity, double right_viscosity,
               const Wall& walls = Wall::absorbing(), double width = 50);

/// The system of Appendix A: η_L = 2 and η_R = 2r.
TwoFluids fluids(double alpha, double ratio);

inline const WallSummary& wall_of(const SummaryValues& values, Side side) {
  return side == Side::left ? *values.left : *values.right;
}

/// The continuum is a full line, and an engine's own law a dashed one.
inline Series::Style style_of(Model model) {
  return model == Model::continuum ? Series::Style::line : Series::Style::dashed;
}

std::string label_of(Model model);
std::string label_of(double alpha);

/// How far an observed share lies from the exact one, as a normal deviate. It comes from the
/// likelihood ratio, so it holds for a few counts too.
double deviate(double hits, double trials, double share);

/// The standard error of an observed share, which is not 0 if there are no hits.
double error_of_share(double hits, double trials);

/// The means of the points in bins of this width on either side of x = 0, which is left out. The
/// errors of the points are taken as independent.
Series pooled(const Series& points, double width);

void study_closed_boxes(Study& study);
void study_exits(Study& study);
void study_high_contrast(Study& study);
void study_power_laws(Study& study);
void study_closed_forms(Study& study);
void study_findings(Study& study);

/// index.html, which shows the figures only if they were drawn.
std::string page_of(const Study& study, bool has_figures);

}  // namespace skewdiff::paper
