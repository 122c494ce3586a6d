#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff::paper {
namespace {

using Style = Series::Style;

constexpr double high_ratio = 1000;
constexpr double snapshot_time = 1e5;

/// Walkers, and the same estimate from their exact law.
struct Measured {
  Series points{.style = Style::points};
  Series law{.style = Style::dashed};
};

/// MC I exits in bins that widen with time. A lattice of `refinement` times the paper's size is
/// scaled back to it. Raises `worst` to the largest deviate from the lattice's exact law.
Measured exit_histogram(Study& study, double alpha, double ratio, Side wall, double refinement,
                        double& worst) {
  const Problem problem = system(alpha, 2, 2 * ratio, Wall::absorbing(), 50 * refinement);
  const double stretch = refinement * refinement;
  std::vector<double> edges =
      log_grid(100 * stretch, 5 * fluids(alpha, ratio).second_time_scale() * stretch, 36);
  for (double& edge : edges) edge = std::round(edge);
  std::vector<double> counts(edges.size() + 1);
  const Options options = study.walkers(Model::mc1, 1e6);
  double total = 0;
  sample(problem, {}, options, [&](const Table& rows) {
    const std::vector<double>& times = rows["time"];
    const std::vector<double>& walls = rows["wall"];
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (walls[i] != (wall == Side::left ? exit_wall::left : exit_wall::right)) continue;
      ++counts[index_in(edges, times[i])];
      ++total;
    }
  });
  const auto exact =
      curves(problem, edges,
             {.model = Model::mc1})[wall == Side::left ? "absorbed_left" : "absorbed_right"];
  const double share = wall_of(summary(problem, {.model = Model::mc1}), wall).probability;
  Measured result;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    worst = std::max(
        worst, deviate(counts[k], static_cast<double>(*options.walkers), exact[k] - exact[k - 1]));
    const double middle = std::sqrt(edges[k] * edges[k - 1]) / stretch;
    const double width = (edges[k] - edges[k - 1]) / stretch;
    result.law.x.push_back(middle);
    result.law.y.push_back((exact[k] - exact[k - 1]) / share / width);
    if (counts[k] < 5) continue;
    result.points.x.push_back(middle);
    result.points.y.push_back(counts[k] / total / width);
    result.points.errors.push_back(error_of_share(counts[k], total) / width);
  }
  return result;
}

Series exact_passage(double alpha, double ratio, const char* column) {
  const Table table = curves(fluids(alpha, ratio).problem(),
                             log_grid(100, 5 * fluids(alpha, ratio).second_time_scale(), 160));
  return {.x = table["t"], .y = table[column]};
}

Panel passage_panel(std::string title, double ratio, double lowest) {
  const TwoFluids box = fluids(0, ratio);
  return {std::move(title),
          {"t", true},
          {"first-passage density", true, lowest},
          {},
          {{"t₁", box.first_time_scale()}, {"t₂", box.second_time_scale()}}};
}

void add(Panel& panel, Series line, Measured measured, std::string label, int colour) {
  line.label = std::move(label);
  line.colour = measured.law.colour = measured.points.colour = colour;
  panel.series.insert(panel.series.end(),
                      {std::move(line), std::move(measured.law), std::move(measured.points)});
}

constexpr const char* legend =
    " Points are MC I walkers with their standard errors, dashed lines MC I's exact law, and full "
    "lines the continuum.";

void study_passage_times(Study& study) {
  study.expect(0.03, 12);
  double worst = 0;
  Panel both = passage_panel("", 50, 1e-9);
  add(both, exact_passage(0, 50, "fpt_left"), exit_histogram(study, 0, 50, Side::left, 1, worst),
      "left wall", 0);
  add(both, exact_passage(0, 50, "fpt_right"), exit_histogram(study, 0, 50, Side::right, 1, worst),
      "right wall", 1);
  study.exhibits.push_back({7,
                            "first_passage",
                            "First-passage distributions",
                            fmt::format("Itô calculus, viscosities 2 and 100.{}", legend),
                            {{both}}});

  Figure figure{{passage_panel("MC I at d = 50", high_ratio, 1e-12),
                 passage_panel("MC I at d = 100, scaled back", high_ratio, 1e-12)},
                2};
  int colour = 0;
  for (const double alpha : calculi) {
    for (std::size_t panel = 0; panel < 2; ++panel) {
      add(figure.panels[panel], exact_passage(alpha, high_ratio, "fpt_left"),
          exit_histogram(study, alpha, high_ratio, Side::left, static_cast<double>(panel + 1),
                         worst),
          label_of(alpha), colour);
    }
    ++colour;
  }
  study.exhibits.push_back(
      {11, "appendix_first_passage", "Appendix A: first passage to the left wall",
       fmt::format("Viscosities 2 and 2000.{} For α < ½ the walkers' bulge near t₁ comes from the "
                   "lattice, and shrinks on the finer one.",
                   legend),
       std::move(figure)});
  study.check_walkers(
      "Every bin of MC I's first-passage histograms follows the lattice's exact law", worst);
}

/// The rows of a density on one side of the interface, over the share `inside`.
Series side_of(const Table& table, std::size_t side, double inside, Style style) {
  Series series{.style = style};
  for (std::size_t i = 0; i < table.rows(); ++i) {
    if (side == 0 ? table["x"][i] >= 0 : table["x"][i] <= 0) continue;
    series.x.push_back(table["x"][i]);
    series.y.push_back(table["density"][i] / inside);
    if (table.has("density_se")) series.errors.push_back(table["density_se"][i] / inside);
  }
  return series;
}

/// The density of those still inside, with a panel for each side.
Figure profiles(Study& study, const Wall& walls) {
  study.expect(0.04, calculi.size());
  Figure figure{{{"fast side", {"x", false, -25, 0}, {"density", false, 0}},
                 {"slow side", {"x", false, 0, 25}, {"density", false, 0}}},
                2};
  int colour = 0;
  for (const double alpha : calculi) {
    const Problem problem = system(alpha, 2, 2 * high_ratio, walls);
    const auto inside = [&](Model model) {
      return curves(problem, {snapshot_time}, {.model = model})["survival"].front();
    };
    const Table exact = density(problem, {snapshot_time});
    const Table law = density(problem, {snapshot_time}, {}, {.model = Model::mc1});
    const Table found = density(problem, {snapshot_time}, {}, study.walkers(Model::mc1, 1e6));
    for (std::size_t side = 0; side < 2; ++side) {
      Panel& panel = figure.panels[side];
      Series line = side_of(exact, side, inside(Model::continuum), Style::line);
      Measured measured{side_of(found, side, inside(Model::mc1), Style::points),
                        side_of(law, side, inside(Model::mc1), Style::dashed)};
      // The fast side holds few walkers, so its sites are pooled, and only lines set the scale.
      if (side == 0) measured.points = pooled(measured.points, 5);
      const double peak = std::max(std::ranges::max(line.y), std::ranges::max(measured.law.y));
      panel.y.high = std::max(panel.y.high.value_or(0), 1.25 * peak);
      if (std::ranges::max(measured.points.errors) > peak / 3)
        measured.points = {.style = Style::points};
      add(panel, std::move(line), std::move(measured), label_of(alpha), colour);
    }
    ++colour;
  }
  return figure;
}

}  // namespace

void study_high_contrast(Study& study) {
  study_passage_times(study);
  constexpr const char* pooling =
      " On the fast side a point is the mean of five sites. Where so few walkers are left that an "
      "error passes a third of their curve's peak, their points are left out.";
  study.exhibits.push_back(
      {10, "appendix_absorbing", "Appendix A: the density between absorbing walls",
       fmt::format("Viscosities 2 and 2000, t = 10⁵, normalised to the particles still inside.{}{}",
                   legend, pooling),
       profiles(study, Wall::absorbing())});
  study.exhibits.push_back({12, "appendix_reflecting",
                            "Appendix A: the density between reflecting walls",
                            fmt::format("Viscosities 2 and 2000, t = 10⁵.{}{}", legend, pooling),
                            profiles(study, Wall::reflecting())});
}

}  // namespace skewdiff::paper
