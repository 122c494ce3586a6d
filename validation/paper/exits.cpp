#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"

namespace skewdiff::paper {
namespace {

using Style = Series::Style;

constexpr double scanned_left_viscosity = 10;
constexpr std::array ratios{0.1, 0.2, 0.5, 1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0};
constexpr const char* ratio_label = "viscosity ratio r";

Problem at_ratio(double alpha, double ratio) {
  return system(alpha, scanned_left_viscosity, scanned_left_viscosity * ratio);
}

using Reading = std::function<double(const SummaryValues&)>;

/// The summaries of one model across the ratios.
struct Scan {
  std::vector<double> ratios;
  std::vector<Summary> summaries{};

  Series series(const Reading& read, std::string label, Style style, int colour) const {
    Series result{std::move(label), ratios, {}, style, colour};
    for (const Summary& one : summaries) {
      result.y.push_back(read(one));
      if (one.standard_error) result.errors.push_back(read(*one.standard_error));
    }
    return result;
  }
};

Scan exact_scan(double alpha) {
  Scan scan{log_grid(ratios.front(), ratios.back(), 41)};
  for (const double ratio : scan.ratios) scan.summaries.push_back(summary(at_ratio(alpha, ratio)));
  return scan;
}

Scan walker_scan(Study& study, double alpha, Model model) {
  study.expect(model == Model::ld ? 0.06 : 0.002, ratios.size());
  Scan scan{{ratios.begin(), ratios.end()}};
  for (const double ratio : ratios)
    scan.summaries.push_back(summary(at_ratio(alpha, ratio), study.walkers(model, 1e4)));
  return scan;
}

Scan law_scan(double alpha, Model model) {
  Scan scan{{ratios.begin(), ratios.end()}};
  for (const double ratio : ratios)
    scan.summaries.push_back(summary(at_ratio(alpha, ratio), {.model = model}));
  return scan;
}

double worst_deviate(const Scan& walkers, const Scan& law) {
  const std::array<Reading, 2> readings{
      [](const SummaryValues& values) { return values.left->probability; },
      [](const SummaryValues& values) { return *values.mean_time; }};
  double worst = 0;
  for (std::size_t i = 0; i < ratios.size(); ++i) {
    const Summary& found = walkers.summaries[i];
    for (const Reading& read : readings) {
      worst = std::max(
          worst, std::abs(read(found) - read(law.summaries[i])) / read(*found.standard_error));
    }
  }
  return worst;
}

void study_splitting(Study& study, int number, double alpha, Model dynamics,
                     const std::string& name, const std::string& calculus) {
  // Under Itô's calculus neither wall is much preferred.
  const double range = alpha == calculus::ito ? 0.1 : 0.5;
  const Axis probability{"probability", false, 0.5 - range, 0.5 + range};
  Figure figure{{{"left wall", {ratio_label, true}, probability},
                 {"right wall", {ratio_label, true}, probability},
                 {"left wall", {ratio_label}, {"mean exit time", false, 0}},
                 {"right wall", {ratio_label}, {"mean exit time", false, 0}}},
                2};
  const auto draw = [&](const Scan& scan, const std::string& label, Style style, int colour) {
    for (const Side side : {Side::left, Side::right}) {
      const auto column = static_cast<std::size_t>(side);
      figure.panels[column].series.push_back(
          scan.series([&](const SummaryValues& v) { return wall_of(v, side).probability; }, label,
                      style, colour));
      figure.panels[2 + column].series.push_back(scan.series(
          [&](const SummaryValues& v) { return wall_of(v, side).mean_time.value_or(0); }, label,
          style, colour));
    }
  };
  draw(exact_scan(alpha), "continuum", Style::line, -1);
  int colour = 0;
  for (const Model model : {Model::mc1, Model::mc2, dynamics}) {
    const Scan walkers = walker_scan(study, alpha, model);
    const Scan law = law_scan(alpha, model);
    draw(walkers, label_of(model), Style::points, colour);
    draw(law, "", Style::dashed, colour++);
    study.check_walkers(
        fmt::format(
            "{}, absorbing walls: {} walkers split and take as long as their exact law says",
            calculus, label_of(model)),
        worst_deviate(walkers, law));
  }
  study.exhibits.push_back(
      {number, name, calculus + " calculus: which wall, and when",
       "Absorbing walls, left viscosity 10. Points are walkers with their standard errors, and the "
       "dashed line of the same colour is that engine's exact law. The walkers take longer than "
       "the continuum, because their walls lie further out.",
       std::move(figure)});
}

void study_fractions(Study& study) {
  const Axis x{ratio_label, true};
  Figure figure{{{"f: share of all the time", x, {"share on the left", false, 0, 1}},
                 {"φ: mean share of a path", x, {"share on the left", false, 0, 1}}},
                2};
  const Reading f = [](const SummaryValues& values) { return values.time_fraction.front(); };
  const Reading phi = [](const SummaryValues& values) { return values.mean_path_fraction.front(); };
  int colour = 0;
  for (const double alpha : {0.0, 0.5, 1.0}) {
    const Scan exact = exact_scan(alpha);
    const Scan walkers = walker_scan(study, alpha, Model::mc1);
    const Scan law = law_scan(alpha, Model::mc1);
    for (std::size_t panel = 0; panel < 2; ++panel) {
      figure.panels[panel].series.push_back(
          law.series(panel == 0 ? f : phi, "", Style::dashed, colour));
      figure.panels[panel].series.push_back(
          exact.series(panel == 0 ? f : phi, label_of(alpha), Style::line, colour));
      figure.panels[panel].series.push_back(
          walkers.series(panel == 0 ? f : phi, "", Style::points, colour));
    }
    Series fit{colour == 2 ? "the paper's fit" : "", exact.ratios, {}, Style::dashed, -1};
    for (const double ratio : exact.ratios)
      fit.y.push_back(fluids(alpha, ratio).fitted_path_fraction(Side::left));
    figure.panels[1].series.push_back(std::move(fit));
    ++colour;
  }
  study.exhibits.push_back({9, "time_fractions", "Two ways to share out the time",
                            "Absorbing walls, left viscosity 10. Points are MC I walkers with "
                            "their standard errors, full "
                            "lines the continuum, and dashed lines in colour MC I's exact law. The "
                            "right side has the rest.",
                            std::move(figure)});
}

}  // namespace

void study_exits(Study& study) {
  study_splitting(study, 6, calculus::ito, Model::bd, "ito_exits", "Itô");
  study_splitting(study, 8, calculus::isothermal, Model::ld, "isothermal_exits", "Isothermal");
  study_fractions(study);
}

}  // namespace skewdiff::paper
