#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff::paper {
namespace {

using Style = Series::Style;

constexpr double high_ratio = 1000;
constexpr double snapshot_time = 1e5;

/// MC I exits in bins that widen with time. A lattice of `refinement` times the paper's size is
/// scaled back to it. Raises `worst` to the largest deviate from the lattice's exact law.
Series exit_histogram(Study& study, double alpha, double ratio, Side wall, double refinement,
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
  Series series{.style = Style::points};
  for (std::size_t k = 1; k < edges.size(); ++k) {
    worst = std::max(
        worst, deviate(counts[k], static_cast<double>(*options.walkers), exact[k] - exact[k - 1]));
    if (counts[k] < 5) continue;
    series.x.push_back(std::sqrt(edges[k] * edges[k - 1]) / stretch);
    series.y.push_back(counts[k] / total / (edges[k] - edges[k - 1]) * stretch);
  }
  return series;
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

void add(Panel& panel, Series line, Series points, std::string label, int colour) {
  line.label = std::move(label);
  line.colour = points.colour = colour;
  panel.series.insert(panel.series.end(), {std::move(line), std::move(points)});
}

void study_passage_times(Study& study) {
  study.expect(0.03, 12);
  double worst = 0;
  Panel both = passage_panel("", 50, 1e-9);
  add(both, exact_passage(0, 50, "fpt_left"), exit_histogram(study, 0, 50, Side::left, 1, worst),
      "left wall", 0);
  add(both, exact_passage(0, 50, "fpt_right"), exit_histogram(study, 0, 50, Side::right, 1, worst),
      "right wall", 1);
  study.exhibits.push_back({"first_passage",
                            "First-passage distributions",
                            "Itô calculus, viscosities 2 and 100. Points are MC I walkers, and "
                            "lines the exact continuum.",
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
      {"appendix_first_passage", "Appendix A: first passage to the left wall",
       "Viscosities 2 and 2000. Lines are the exact continuum. For α < ½ the walkers' bulge near "
       "t₁ comes from the lattice, and shrinks on the finer one.",
       std::move(figure)});
  study.claims.push_back({"Walkers",
                          "Every bin of MC I's first-passage histograms follows the lattice's "
                          "exact law (largest deviate)",
                          0, worst, largest_deviate});
}

/// The density of those still inside, with a panel for each side.
Figure profiles(Study& study, Wall walls) {
  study.expect(0.04, calculi.size());
  Figure figure{{{"fast side", {"x", false, -25, 0}, {"density", false, 0}},
                 {"slow side", {"x", false, 0, 25}, {"density", false, 0}}},
                2};
  int colour = 0;
  for (const double alpha : calculi) {
    const Problem problem = system(alpha, 2, 2 * high_ratio, walls);
    const Options options = study.walkers(Model::mc1, 1e6);
    const Table exact = density(problem, {snapshot_time});
    const Table found = density(problem, {snapshot_time}, {}, options);
    const double exact_total = curves(problem, {snapshot_time})["survival"].front();
    const double found_total =
        std::accumulate(found["density"].begin(), found["density"].end(), 0.0);
    for (std::size_t side = 0; side < 2; ++side) {
      const auto half = [&](const Table& table, double total, Style style) {
        Series series{.style = style};
        for (std::size_t i = 0; i < table.rows(); ++i) {
          if (side == 0 ? table["x"][i] >= 0 : table["x"][i] <= 0) continue;
          series.x.push_back(table["x"][i]);
          series.y.push_back(table["density"][i] / total);
        }
        return series;
      };
      add(figure.panels[side], half(exact, exact_total, Style::line),
          half(found, found_total, Style::points), label_of(alpha), colour);
    }
    ++colour;
  }
  return figure;
}

}  // namespace

void study_high_contrast(Study& study) {
  study_passage_times(study);
  study.exhibits.push_back({"appendix_absorbing", "Appendix A: the density between absorbing walls",
                            "Viscosities 2 and 2000, t = 10⁵, normalised to the particles still "
                            "inside. Points are MC I walkers, and lines the exact continuum.",
                            profiles(study, Wall::absorbing())});
  study.exhibits.push_back(
      {"appendix_reflecting", "Appendix A: the density between reflecting walls",
       "Viscosities 2 and 2000, t = 10⁵. Points are MC I walkers, and lines the exact continuum.",
       profiles(study, Wall::reflecting())});
}

}  // namespace skewdiff::paper
