#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"

namespace skewdiff::paper {
namespace {

using Style = Series::Style;
using std::numbers::pi;

constexpr const char* topic = "Appendix A";
constexpr double extreme = 1e12;
constexpr double t1 = 1250;

std::vector<double> left_flux(double alpha, double ratio, const std::vector<double>& times) {
  return curves(fluids(alpha, ratio).problem(), times, {.columns = {"flux_left"}})["flux_left"];
}

/// d ln f/d ln t by a central difference, which the curves' 8 digits leave good to 1e-5.
template <class Curve>
std::vector<double> local_exponents(const std::vector<double>& times, Curve curve) {
  constexpr double step = 2e-3;
  std::vector<double> pairs;
  for (const double time : times)
    pairs.insert(pairs.end(), {time * std::exp(-step), time * std::exp(step)});
  const std::vector<double> values = curve(pairs);
  std::vector<double> exponents;
  for (std::size_t j = 0; j < values.size(); j += 2)
    exponents.push_back(std::log(values[j + 1] / values[j]) / (2 * step));
  return exponents;
}

std::vector<double> flux_exponents(double alpha, double ratio, const std::vector<double>& times) {
  return local_exponents(
      times, [&](const std::vector<double>& at) { return left_flux(alpha, ratio, at); });
}

void claim_power_law(Study& study, double alpha, double time, bool is_early) {
  const TwoFluids box = fluids(alpha, extreme);
  const std::string where = fmt::format("{}, r = 10¹², t = {:.2g} t₁", label_of(alpha), time / t1);
  study.claims.push_back({topic, fmt::format("{}: the left flux falls as a power of t", where),
                          is_early ? -0.5 : -1.5, flux_exponents(alpha, extreme, {time}).front(),
                          0.01});
  const double law = is_early ? box.reflecting_like_flux(time) : box.absorbing_like_flux(time);
  study.claims.push_back(
      {topic, fmt::format("{}: the flux over {}", where, is_early ? "k/√(πt)" : "1/(2k√(πt³))"), 1,
       left_flux(alpha, extreme, {time}).front() / law, 0.01});
}

/// Where the exponent passes −1, half way between the two laws.
double crossover(double alpha, double ratio) {
  const std::vector<double> times = log_grid(30 * t1, t1 * ratio / 10, 200);
  const std::vector<double> exponents = flux_exponents(alpha, ratio, times);
  const auto after = std::find_if(exponents.begin() + 1, exponents.end() - 1,
                                  [](double exponent) { return exponent < -1; });
  const auto j = static_cast<std::size_t>(after - exponents.begin());
  return times[j - 1] * std::pow(times[j] / times[j - 1], (after[-1] + 1) / (after[-1] - after[0]));
}

void study_exponents(Study& study) {
  claim_power_law(study, 0, t1 * std::sqrt(extreme), true);
  for (const double alpha : {0.5, 0.75, 1.0})
    claim_power_law(study, alpha, t1 * std::sqrt(extreme), false);
  // Both regimes on one curve.
  claim_power_law(study, 0.25, 50 * t1, true);
  claim_power_law(study, 0.25, t1 * std::pow(extreme, 0.75), false);
  for (const double alpha : {0.125, 0.25, 0.375}) {
    study.claims.push_back(
        {topic, fmt::format("{}: the crossover time grows as r^(1 − 2α)", label_of(alpha)),
         1 - 2 * alpha,
         std::log(crossover(alpha, extreme) / crossover(alpha, extreme / 100)) / std::log(100),
         0.01});
  }
  for (const double alpha : {0.0, 0.25, 0.75}) {
    const double time = t1 * 1e4;
    study.claims.push_back(
        {topic,
         fmt::format("{}, r = 10⁸, t = √(t₁t₂): the flux over that of the Robin problem",
                     label_of(alpha)),
         1, left_flux(alpha, 1e8, {time}).front() / fluids(alpha, 1e8).intermediate_flux(time),
         1e-3});
  }
  const std::vector<double> ends{t1 * std::pow(50, 0.25), t1 * std::pow(50, 0.75)};
  const std::vector<double> fluxes = left_flux(0, 50, ends);
  study.claims.push_back(
      {topic, "Itô, r = 50: the apparent exponent over the middle half of [t₁, t₂]", -0.8,
       std::log(fluxes[1] / fluxes[0]) / std::log(ends[1] / ends[0]), 0.05});

  const TwoFluids box = fluids(0.25, extreme);
  const std::vector<Mark> marks{
      {"t₁", t1}, {"crossover at α = 0.25", box.crossover_time()}, {"t₂", box.second_time_scale()}};
  Figure figure{{{"", {"t", true}, {"flux into the left wall", true, 1e-30}, {}, marks},
                 {"", {"t", true}, {"local exponent", false, -2, 0}, {}, marks}},
                2};
  const std::vector<double> times = log_grid(t1 / 20, 10 * box.second_time_scale(), 400);
  int colour = 0;
  for (const double alpha : calculi) {
    figure.panels[0].series.push_back(
        {label_of(alpha), times, left_flux(alpha, extreme, times), Style::line, colour});
    figure.panels[1].series.push_back(
        {label_of(alpha), times, flux_exponents(alpha, extreme, times), Style::line, colour++});
  }
  study.exhibits.push_back({0, "power_laws", "Appendix A at a viscosity ratio of 10¹²",
                            "Exact curves and their local exponents, out of any walker's reach. At "
                            "α = 0.25 one curve shows both −1/2 and −3/2.",
                            std::move(figure)});
}

void study_bulge(Study& study) {
  // With the slow fluid as a reflecting wall, t₁ · flux(t₁) = Σ (−1)ⁿ (n + ½) π e^(−(n + ½)²π²/2).
  double height = 0;
  for (int n = 0; n < 4; ++n)
    height += (n % 2 == 0 ? 1 : -1) * (n + 0.5) * pi * std::exp(-std::pow((n + 0.5) * pi, 2) / 2);
  for (const double alpha : {0.0, 0.25, 0.75, 1.0}) {
    study.claims.push_back(
        {topic,
         fmt::format("{}, r = 10¹²: the bulge {}, measured as t₁ times the flux at t₁",
                     label_of(alpha), alpha > 0.5 ? "survives" : "vanishes"),
         alpha > 0.5 ? height : 0, t1 * left_flux(alpha, extreme, {t1}).front(), 0.01});
  }
}

void study_filling(Study& study) {
  const Axis time_axis{"t", true};
  Figure figure{{{"closed box, r = 10¹²",
                  time_axis,
                  {"right/left", true},
                  {},
                  {{"t₁", t1}, {"t₂", t1 * extreme}}},
                 {"closed box, α = 1, r = 10⁸, t = 100 t₁", {"x"}, {"density", false, 0}}},
                2};
  int colour = 0;
  for (const double alpha : calculi) {
    const auto mass_ratio = [&](const std::vector<double>& times) {
      const Table table = curves(fluids(alpha, extreme).problem(Wall::reflecting()), times);
      std::vector<double> values = table["mass_2"];
      std::ranges::transform(values, table["mass_1"], values.begin(), std::divides());
      return values;
    };
    const std::vector<double> times = log_grid(t1 / 100, 100 * t1 * extreme, 160);
    figure.panels[0].series.push_back(
        {label_of(alpha), times, mass_ratio(times), Style::line, colour++});
    // For α > ½ the prefactor changes when the two sides come level.
    const double end = alpha > 0.5 ? fluids(alpha, extreme).filling_time() : t1 * extreme;
    study.claims.push_back(
        {topic,
         fmt::format("{}, r = 10¹², closed box: right over left grows as a power of t",
                     label_of(alpha)),
         0.5, local_exponents({std::sqrt(t1 * end)}, mass_ratio).front(), 0.01});
  }

  const TwoFluids box = fluids(1, 1e8);
  const double time = 100 * t1;
  const std::vector<double> x = linear_grid(0, 0.08, 41);
  const std::vector<double> exact = density(box.problem(Wall::reflecting()), {time}, x)["density"];
  Series law{"erfc, prefactor 2/d", x, {}, Style::points, 1};
  double worst = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    law.y.push_back(box.erfc_profile(x[i], time));
    worst = std::max(worst, std::abs(law.y[i] - exact[i]) / exact.front());
  }
  figure.panels[1].series = {{"exact", x, exact, Style::line, -1}, law};
  study.claims.push_back({topic,
                          "α = 1, r = 10⁸, t = 100 t₁, closed box: the slow side has an erfc "
                          "profile (largest error over the peak)",
                          0, worst, 0.01});
  study.depart(
      {"The erfc prefactor",
       fmt::format("The paper prints √r/d, but its own jump condition gives (2/d) r^(1 − α). "
                   "At α = 1, r = 10⁸ and t = 100 t₁ the exact density beside the interface is "
                   "{:.4g}. The corrected form gives {:.4g}, and the printed one {:.4g}.",
                   exact.front(), box.erfc_profile(0, time), std::sqrt(box.ratio()) / 50)},
      "The erfc profile's prefactor is (2/d) r^(1 − α) (the exact density over it)", 1,
      exact.front() / box.erfc_profile(0, time), 0.01);
  study.exhibits.push_back(
      {0, "filling", "Appendix A: how the slow side fills",
       "Between t₁ and t₂ the ratio of the two masses grows as √t in every calculus.",
       std::move(figure)});
}

}  // namespace

void study_power_laws(Study& study) {
  study_exponents(study);
  study_bulge(study);
  study_filling(study);
}

}  // namespace skewdiff::paper
