#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"

namespace skewdiff::paper {
namespace {

double departure(double computed, double formula) { return std::abs(computed / formula - 1); }

/// A formula against a solver, for both sides, every calculus and three ratios.
void claim_formula(Study& study, const char* topic, const std::string& what, double tolerance,
                   const std::function<double(const TwoFluids&, Side)>& relative_error) {
  double worst = 0;
  for (const double alpha : calculi) {
    for (const double ratio : {0.1, 4.0, 50.0}) {
      for (const Side side : {Side::left, Side::right})
        worst = std::max(worst, relative_error(fluids(alpha, ratio), side));
    }
  }
  study.claims.push_back({topic,
                          what + " (largest relative error over five calculi and r = 0.1, 4, 50)",
                          0, worst, tolerance});
}

void study_formulas(Study& study) {
  const auto claim = [&](const std::string& what, const auto& error) {
    claim_formula(study, "Closed forms", what, 1e-8, error);
  };
  const auto closed = [](const TwoFluids& box) { return box.problem(Wall::reflecting()); };
  const auto index = [](Side side) { return static_cast<std::size_t>(side); };
  claim("At short times the density is two half Gaussians", [&](const TwoFluids& box, Side side) {
    const double x = side == Side::left ? -0.3 : 0.3;
    return departure(density(closed(box), {2}, {x})["density"].front(),
                     box.short_time_density(x, 2));
  });
  claim("The stationary density is flat on each side, in proportion to η^(1 − α)",
        [&](const TwoFluids& box, Side side) {
          return departure(
              density(closed(box), {1e8}, {side == Side::left ? -10.0 : 10.0})["density"].front(),
              box.stationary_density(side));
        });
  claim("Right over left goes from r^(½ − α) to r^(1 − α)", [&](const TwoFluids& box, Side side) {
    const Table table = curves(closed(box), {side == Side::left ? 2 : 1e8});
    return departure(
        table["mass_2"].front() / table["mass_1"].front(),
        side == Side::left ? box.short_time_mass_ratio() : box.stationary_mass_ratio());
  });
  claim("The walls' probabilities π", [&](const TwoFluids& box, Side side) {
    return departure(wall_of(summary(box.problem()), side).probability, box.exit_probability(side));
  });
  claim("The conditional mean times τ", [&](const TwoFluids& box, Side side) {
    return departure(*wall_of(summary(box.problem()), side).mean_time, box.mean_exit_time(side));
  });
  claim("The shares of the time f", [&](const TwoFluids& box, Side side) {
    return departure(summary(box.problem()).time_fraction[index(side)], box.time_fraction(side));
  });
  for (const double alpha : {0.0, 0.5}) {
    const TwoFluids box = fluids(alpha, 1e12);
    study.claims.push_back(
        {"Closed forms",
         fmt::format("{}, r = 10¹²: the mean time to the right wall over t₂", label_of(alpha)),
         alpha == 0 ? 2.0 / 3 : 1.0 / 3,
         *summary(box.problem()).right->mean_time / box.second_time_scale(), 1e-4});
  }
}

void study_step_counts(Study& study) {
  constexpr const char* topic = "Appendix B";
  Problem plain = system(0, 1, 1);
  plain.mc1.wall_rule = WallRule::aligned;
  study.claims.push_back({topic, "A plain walk takes d²/4 steps to a wall, at d = 50", 625,
                          *summary(plain, {.model = Model::mc1}).mean_time, 1e-8});
  // The counts are limits for large d, and the visits to the interface make up about 1/d of them.
  constexpr double spacing = 0.01;
  for (const bool is_same_side : {true, false}) {
    const std::string what =
        is_same_side ? "Steps on the side of the final wall, d²(1 + 2p)/12, on 5000 cells"
                     : "Steps on the other side, d²p/6, on 5000 cells";
    claim_formula(study, topic, what, 1e-3, [&](const TwoFluids& box, Side wall) {
      Problem problem = box.problem();
      problem.mc1 = {.spacing = spacing, .wall_rule = WallRule::aligned};
      const Side side = (wall == Side::left) == is_same_side ? Side::left : Side::right;
      const auto layer = static_cast<std::size_t>(side);
      const double wait = spacing * spacing / (2 * problem.layers[layer].diffusivity(0));
      return departure(
          wall_of(summary(problem, {.model = Model::mc1}), wall).time_in_layer[layer] / wait,
          box.mean_hops(wall, side, spacing));
    });
  }
}

/// The least-squares line through MC I's exact Itô mean times, at the paper's ratios.
std::string fitted_line(Side wall) {
  constexpr std::array ratios{0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0};
  double mean = 0;
  for (const double ratio : ratios) mean += ratio / ratios.size();
  double level = 0;
  double covariance = 0;
  double variance = 0;
  for (const double ratio : ratios) {
    const double time =
        *wall_of(summary(system(0, 10, 10 * ratio), {.model = Model::mc1}), wall).mean_time;
    level += time / ratios.size();
    covariance += (ratio - mean) * time;
    variance += (ratio - mean) * (ratio - mean);
  }
  return fmt::format("{:.0f} + {:.0f} r", level - covariance / variance * mean,
                     covariance / variance);
}

void study_wall_offset(Study& study) {
  const double lattice = *summary(system(1, 2, 8), {.model = Model::mc1}).mean_time;
  study.depart(
      {"The lattice's walls",
       fmt::format("The paper's walkers leave by stepping off the last site, so MC I at d = 50 "
                   "absorbs at ±26. For Itô with a left viscosity of 10, lines through its exact "
                   "mean times are {} on the left and {} on the right. The paper's theory has the "
                   "intercepts 4167 and 2083, and its fits to simulations have 4580 and 2350: the "
                   "lattice explains most of the 10 % between them.",
                   fitted_line(Side::left), fitted_line(Side::right))},
      "Isothermal MC I at d = 50 takes as long as the continuum at d = 52 (ratio of the mean "
      "times)",
      1, lattice / *summary(system(1, 2, 8, Wall::absorbing(), 52)).mean_time, 1e-10);
}

void study_path_fraction(Study& study) {
  std::vector<std::string> exact;
  double worst = 0;
  for (const double alpha : {0.0, 0.5, 1.0}) {
    const TwoFluids box = fluids(alpha, 4);
    const double phi = summary(box.problem()).mean_path_fraction.front();
    worst = std::max(worst, std::abs(phi - box.fitted_path_fraction(Side::left)));
    exact.push_back(fmt::format("{:.9f}", phi));
  }
  study.depart({"The mean share of a path",
                fmt::format("The paper fits φ, and calls the fit approximate. It can be computed "
                            "exactly. At r = 4 it is {} on the left for α = 0, ½ and 1, where the "
                            "fit gives 1/3, 1/2 and 2/3.",
                            fmt::join(exact, ", "))},
               "At r = 4 the paper's formula for φ is close, though not exact (largest difference)",
               0, worst, 0.03);
}

/// The paper remarks that BD gives equivalent results at δt = 20 and at 2. Their exact laws tell.
void study_brownian_step(Study& study) {
  std::vector<std::string> findings;
  double shrinkage = 0;
  for (const double ratio : {0.1, 1.0, 10.0}) {
    Problem problem = system(0, 10, 10 * ratio);
    const double limit = *summary(problem).mean_time;
    const Summary coarse = summary(problem, {.model = Model::bd});
    problem.bd.time_step = 2;
    const Summary fine = summary(problem, {.model = Model::bd});
    // The noise of the difference between two runs of 10⁴ walkers.
    const WallSummary& wall = *coarse.right;
    const double noise = std::sqrt(2 * *wall.time_variance / (1e4 * wall.probability));
    findings.push_back(fmt::format("{:+.1f} % and {:+.1f} % at r = {:g} ({:.1f})",
                                   100 * (*coarse.mean_time / limit - 1),
                                   100 * (*fine.mean_time / limit - 1), ratio,
                                   std::abs(*wall.mean_time - *fine.right->mean_time) / noise));
    if (ratio == 1) shrinkage = (*coarse.mean_time - limit) / (*fine.mean_time - limit);
  }
  study.depart(
      {"The time step of BD",
       fmt::format(
           "The paper finds δt = 20 and δt = 2 equivalent. They are so only to about the noise of "
           "its 10⁴ "
           "walkers. A step misses exits, which lengthens a walk, and leaps the interface, which "
           "shortens "
           "it. With a left viscosity of 10 the exact mean times of the two walks are off the "
           "continuum's by {}. In brackets is by how many standard errors two of the paper's runs "
           "differ at the right wall.",
           fmt::join(findings, ", "))},
      "BD's mean time is too long by a share that falls as √δt (its ratio at δt = 20 and 2, r = 1)",
      std::sqrt(10), shrinkage, 0.1);
}

}  // namespace

void study_closed_forms(Study& study) {
  study_formulas(study);
  study_step_counts(study);
  study_wall_offset(study);
  study_path_fraction(study);
  study_brownian_step(study);
}

}  // namespace skewdiff::paper
