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
  std::string name;  ///< of its files
  std::string title;
  std::string caption;
  Figure figure;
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

  std::vector<Exhibit> exhibits;
  std::vector<Claim> claims;
  std::vector<std::string> departures;
  std::vector<std::vector<std::string>> comparison;  ///< Itô against isothermal, with a header row

 private:
  const ReproduceOptions& settings_;
  std::uint64_t runs_ = 0;
  double done_ = 0;
  double share_of_run_ = 0;
};

/// The paper's system with its lattices, and its time steps and mass for these walls.
Problem system(double alpha, double left_viscosity, double right_viscosity,
               Wall walls = Wall::absorbing(), double width = 50);

/// The system of Appendix A: η_L = 2 and η_R = 2r.
TwoFluids fluids(double alpha, double ratio);

inline const WallSummary& wall_of(const SummaryValues& values, Side side) {
  return side == Side::left ? *values.left : *values.right;
}

std::string label_of(Model model);
std::string label_of(double alpha);

/// How far an observed share lies from the exact one, as a normal deviate. It comes from the
/// likelihood ratio, so it holds for a few counts too.
double deviate(double hits, double trials, double share);

void study_closed_boxes(Study& study);
void study_exits(Study& study);
void study_high_contrast(Study& study);
void study_power_laws(Study& study);
void study_closed_forms(Study& study);
void study_findings(Study& study);

/// index.html, which shows the figures only if they were drawn.
std::string page_of(const Study& study, bool has_figures);

}  // namespace skewdiff::paper
