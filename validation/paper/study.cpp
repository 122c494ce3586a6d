#include "validation/paper/study.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>

#include "validation/statistics.hpp"

namespace skewdiff::paper {

Options Study::walkers(Model model, double in_paper) {
  // Langevin dynamics takes a hundred times the steps of the others.
  const double thinning = model == Model::ld ? 100 : std::max(10.0, in_paper / 4e4);
  const double count = is_quick() ? std::max(1000.0, in_paper / thinning) : in_paper;
  Options options{.model = model,
                  .walkers = static_cast<std::uint64_t>(count),
                  .seed = seed() * 1'000'003 + runs_++,
                  .threads = settings_.threads};
  if (settings_.progress) {
    options.progress = [this, before = done_, share = share_of_run_](double done) {
      settings_.progress(std::min(1.0, before + share * done));
    };
  }
  done_ += share_of_run_;
  return options;
}

void Study::expect(double share, int runs) { share_of_run_ = share / runs; }

void Study::depart(Departure departure, std::string correction, double expected, double computed,
                   double tolerance) {
  departures.push_back(std::move(departure));
  claims.push_back({Claim::departures_topic, std::move(correction), expected, computed, tolerance});
}

void Study::check_walkers(const std::string& statement, double deviate) {
  claims.push_back(
      {Claim::walkers_topic, statement + " (largest deviate)", 0, deviate, largest_deviate});
}

Problem system(double alpha, double left_viscosity, double right_viscosity, const Wall& walls,
               double width) {
  Problem problem =
      TwoFluids::from_viscosities(alpha, left_viscosity, right_viscosity, width).problem(walls);
  problem.mc1 = {.spacing = 1, .time_step = 1};
  problem.mc2.time_step = 2.0 / 3;
  problem.bd.time_step = walls.is_reflecting() ? 2 : 20;
  problem.ld = walls.is_reflecting() ? LangevinSettings{0.02, 4} : LangevinSettings{0.2, 400};
  return problem;
}

TwoFluids fluids(double alpha, double ratio) {
  return TwoFluids::from_viscosities(alpha, 2, 2 * ratio);
}

std::string label_of(Model model) {
  constexpr std::array labels{"continuum", "MC I", "MC II", "BD", "LD"};
  return labels.at(static_cast<std::size_t>(model));
}

std::string label_of(double alpha) { return fmt::format("α = {:g}", alpha); }

double error_of_share(double hits, double trials) {
  return std::sqrt(std::max(hits, 1.0) * std::max(trials - hits, 1.0) / trials) / trials;
}

Series pooled(const Series& points, double width) {
  struct Bin {
    double count = 0;
    double x = 0;
    double y = 0;
    double error = 0;
  };
  std::map<double, Bin> bins;
  for (std::size_t i = 0; i < points.x.size(); ++i) {
    const double x = points.x[i];
    if (x == 0) continue;
    Bin& bin = bins[std::copysign(std::ceil(std::abs(x) / width - 1e-9), x)];
    bin = {bin.count + 1, bin.x + x, bin.y + points.y[i], std::hypot(bin.error, points.errors[i])};
  }
  Series series{points.label, {}, {}, points.style, points.colour};
  for (const auto& [index, bin] : bins) {
    series.x.push_back(bin.x / bin.count);
    series.y.push_back(bin.y / bin.count);
    series.errors.push_back(bin.error / bin.count);
  }
  return series;
}

double deviate(double hits, double trials, double share) {
  return std::sqrt(
      std::max(0.0, deviance(std::array{hits, trials - hits}, std::array{share, 1 - share})));
}

}  // namespace skewdiff::paper
