#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"

namespace skewdiff::paper {
namespace {

double mass_ratio(const TwoFluids& box, double time) {
  const Table table = curves(box.problem(Wall::reflecting()), {time});
  return table["mass_2"].front() / table["mass_1"].front();
}

Summary exits(double alpha, double ratio) { return summary(fluids(alpha, ratio).problem()); }

/// d ln(value)/d ln r between r = 10¹⁰ and 10¹².
template <class Value>
double growth_with_ratio(Value value) {
  return std::log(value(1e12) / value(1e10)) / std::log(100);
}

/// The mean of a wall's Itô first-passage times over the likeliest one.
double breadth(double ratio, Side wall) {
  const TwoFluids box = fluids(0, ratio);
  const std::vector<double> times =
      log_grid(box.first_time_scale() / 10, box.second_time_scale(), 2000);
  const std::string column = wall == Side::left ? "fpt_left" : "fpt_right";
  const std::vector<double> values = curves(box.problem(), times, {.columns = {column}})[column];
  const Summary result = summary(box.problem());
  return *wall_of(result, wall).mean_time /
         times[static_cast<std::size_t>(std::ranges::max_element(values) - values.begin())];
}

void study_abstract(Study& study) {
  const auto claim = [&](int finding, std::string statement, double expected, double computed,
                         double tolerance) {
    study.claims.push_back(
        {fmt::format("Finding {}", finding), std::move(statement), expected, computed, tolerance});
  };
  claim(1, "α = 0.75, r = 4: at first the fast side holds more (right over left)", std::sqrt(0.5),
        mass_ratio(fluids(0.75, 4), 10), 1e-6);
  claim(1, "α = 0.75, r = 4: in the end the slow side holds more (right over left)", std::sqrt(2),
        mass_ratio(fluids(0.75, 4), 1e6), 1e-6);
  claim(2, "Itô, r = 10: neither wall is preferred (probability of the left)", 0.5,
        exits(0, 10).left->probability, 1e-10);
  for (const double alpha : {0.5, 1.0}) {
    claim(2, label_of(alpha) + ", r = 10: the wall on the fast side is preferred (its probability)",
          fluids(alpha, 10).exit_probability(Side::left), exits(alpha, 10).left->probability,
          1e-10);
  }
  for (const double alpha : {0.0, 0.5}) {
    claim(3, label_of(alpha) + ": the mean time to the fast side's wall grows as r^(1 − α)",
          1 - alpha,
          growth_with_ratio([&](double ratio) { return *exits(alpha, ratio).left->mean_time; }),
          1e-3);
  }
  claim(3, "Isothermal: that time tends to a constant (in units of t₁, at r = 10¹²)", 5.0 / 3,
        *exits(1, 1e12).left->mean_time / fluids(1, 1e12).first_time_scale(), 1e-8);
  claim(
      4,
      "Itô: the fast side's distribution broadens without bound (mean over mode, as a power of r)",
      1, growth_with_ratio([](double ratio) { return breadth(ratio, Side::left); }), 0.01);
  claim(4, "Itô: the slow side's distribution keeps its shape (mean over mode, as a power of r)", 0,
        growth_with_ratio([](double ratio) { return breadth(ratio, Side::right); }), 0.01);
  for (const double alpha : {0.0, 1.0}) {
    const std::vector<double> values =
        curves(fluids(alpha, 1e12).problem(), {1e8, 1e10})["fpt_left"];
    claim(4, label_of(alpha) + ", r = 10¹²: the exponent of the power law depends on the calculus",
          -0.5 - alpha, std::log(values[1] / values[0]) / std::log(100), 0.01);
  }
  const Summary low = exits(0.25, 1e12);
  const Summary high = exits(0.75, 1e12);
  claim(5,
        "α = 0.25, r = 10¹²: nearly all end on the left, yet a path spends almost no time there (π "
        "− φ)",
        1, low.left->probability - low.mean_path_fraction.front(), 0.02);
  claim(5,
        "α = 0.75, r = 10¹²: most paths lie on the left, yet almost none of the total time does (φ "
        "− f)",
        1, high.mean_path_fraction.front() - high.time_fraction.front(), 0.02);
  double violations = 0;
  for (const double alpha : calculi) {
    for (const double ratio : {1.5, 4.0, 50.0, 1000.0}) {
      const Summary result = exits(alpha, ratio);
      const double phi = result.mean_path_fraction.front();
      if (!(result.time_fraction.front() < phi && phi < result.left->probability)) ++violations;
    }
  }
  claim(5, "On the fast side f < φ < π (exceptions among five calculi and four ratios)", 0,
        violations, 0);
}

void study_comparison(Study& study) {
  study.comparison = {{"With r = 4 and a left viscosity of 2", "Itô", "Isothermal"}};
  const auto row = [&](const char* feature, const std::function<double(double)>& value) {
    study.comparison.push_back({feature, fmt::format("{:.4g}", value(calculus::ito)),
                                fmt::format("{:.4g}", value(calculus::isothermal))});
  };
  row("Density just right of the interface over just left", [](double alpha) {
    const auto values = density(fluids(alpha, 4).problem(), {1500}, {-1e-9, 0})["density"];
    return values[1] / values[0];
  });
  row("Right over left at first", [](double alpha) { return mass_ratio(fluids(alpha, 4), 10); });
  row("Right over left in the end, between reflecting walls",
      [](double alpha) { return mass_ratio(fluids(alpha, 4), 1e6); });
  row("Probability π of ending on the left",
      [](double alpha) { return exits(alpha, 4).left->probability; });
  row("Share f of all the time on the left",
      [](double alpha) { return exits(alpha, 4).time_fraction.front(); });
  row("Mean share φ of a path on the left",
      [](double alpha) { return exits(alpha, 4).mean_path_fraction.front(); });
  row("Mean time to the left wall", [](double alpha) { return *exits(alpha, 4).left->mean_time; });
  row("Mean time to the right wall",
      [](double alpha) { return *exits(alpha, 4).right->mean_time; });
  row("Power of r by which the left mean time grows at large r", [](double alpha) {
    return std::round(1e4 * growth_with_ratio([&](double ratio) {
                        return *exits(alpha, ratio).left->mean_time;
                      })) /
           1e4;
  });
}

}  // namespace

void study_findings(Study& study) {
  study_abstract(study);
  study_comparison(study);
}

}  // namespace skewdiff::paper
