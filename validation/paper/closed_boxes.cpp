#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "validation/paper/study.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff::paper {
namespace {

using Style = Series::Style;

const std::vector<double>& watched_times() {
  static const std::vector<double> times{30,   60,   100,  200,  400,   700,   1000, 1500,
                                         2200, 3300, 5000, 7500, 11000, 18000, 30000};
  return times;
}

Problem closed_box(double alpha) { return system(alpha, 2, 8, Wall::reflecting()); }

/// One run of walkers, seen at all the times: on its sites, or in unit bins as in the paper.
class Census {
 public:
  Census(const Problem& problem, const Options& options)
      : model_(options.model),
        walkers_(static_cast<double>(*options.walkers)),
        counts_(watched_times().size()) {
    sample(problem, watched_times(), options, [&](const Table& rows) {
      const std::vector<double>& times = rows["t"];
      const std::vector<double>& places = rows["x"];
      for (std::size_t i = 0; i < times.size(); ++i) {
        ++counts_[index_in(watched_times(), times[i])]
                 [is_lattice(model_) ? places[i] : std::floor(places[i]) + 0.5];
      }
    });
    if (is_lattice(model_)) chain_ = lattice_chain(problem, model_);
  }

  Series density_at(double time, std::string label, int colour) const {
    const std::map<double, double>& counts = counts_[index_in(watched_times(), time)];
    Series series{std::move(label), {}, {}, Style::points, colour};
    const auto add = [&](double x, double size) {
      const double count = counts.contains(x) ? counts.at(x) : 0;
      series.x.push_back(x);
      series.y.push_back(count / walkers_ / size);
      series.errors.push_back(error_of_share(count, walkers_) / size);
    };
    if (chain_) {
      for (const Chain::Site& site : chain_->sites) add(site.position, site.size);
    } else {
      for (int bin = -25; bin < 25; ++bin) add(bin + 0.5, 1);
    }
    // Few walkers need wide bins.
    return pooled(series, walkers_ < 1e4 ? 5 : 2);
  }

  Series mass_ratio(std::string label, int colour, double factor = 1) const {
    Series series{std::move(label), watched_times(), {}, Style::points, colour};
    for (std::size_t j = 0; j < counts_.size(); ++j) {
      const double left = on_side(j, Side::left);
      const double right = on_side(j, Side::right);
      series.y.push_back(factor * right / left);
      series.errors.push_back(series.y.back() * std::sqrt(1 / left + 1 / right));
    }
    return series;
  }

  /// Of the share on the right, from the engine's own law.
  double worst_deviate(const Problem& problem) const {
    const auto exact =
        curves(problem, watched_times(), {.model = model_, .columns = {"mass_2"}})["mass_2"];
    double worst = 0;
    for (std::size_t j = 0; j < counts_.size(); ++j)
      worst = std::max(worst, deviate(on_side(j, Side::right), walkers_, exact[j]));
    return worst;
  }

 private:
  double on_side(std::size_t time, Side side) const {
    double total = 0;
    for (const auto& [x, count] : counts_[time])
      total += (side == Side::left ? x < 0 : x > 0) ? count : 0;
    return total;
  }

  Model model_;
  double walkers_;
  std::vector<std::map<double, double>> counts_;
  std::optional<Chain> chain_;
};

Series exact_density(const Problem& problem, Model model, double time, std::string label,
                     int colour) {
  Table table = density(problem, {time}, {}, {.model = model});
  return {std::move(label), table["x"], table["density"], style_of(model), colour};
}

Series exact_ratio(const Problem& problem, Model model, std::string label, int colour,
                   double factor = 1) {
  const Table table = curves(problem, log_grid(watched_times().front(), watched_times().back(), 60),
                             {.model = model, .columns = {"mass_1", "mass_2"}});
  Series series{std::move(label), table["t"], table["mass_2"], style_of(model), colour};
  for (std::size_t j = 0; j < series.y.size(); ++j) series.y[j] *= factor / table["mass_1"][j];
  return series;
}

Panel density_panel(double time) {
  return {fmt::format("t = {:g}", time), {"x"}, {"density", false, 0}};
}

Panel ratio_panel(const char* label) {
  const TwoFluids box = fluids(0, 4);
  return {"right over left",
          {"t", true},
          {label, true},
          {},
          {{"t₁", box.first_time_scale()}, {"t₂", box.second_time_scale()}}};
}

void study_one_calculus(Study& study, int number, double alpha, Model dynamics,
                        const std::string& name, const std::string& calculus) {
  const Problem problem = closed_box(alpha);
  constexpr std::array times{100.0, 1500.0, 30000.0};
  Figure figure{.columns = 2};
  for (const double time : times) figure.panels.push_back(density_panel(time));
  figure.panels.push_back(ratio_panel("right/left"));
  const auto draw_law = [&](Model model, const std::string& label, int colour) {
    for (std::size_t k = 0; k < times.size(); ++k)
      figure.panels[k].series.push_back(exact_density(problem, model, times[k], label, colour));
    figure.panels.back().series.push_back(exact_ratio(problem, model, label, colour));
  };
  draw_law(Model::continuum, "continuum", -1);
  int colour = 0;
  for (const Model model : {Model::mc1, Model::mc2, dynamics}) {
    study.expect(model == Model::ld ? 0.75 : 0.005, 1);
    const Census census(problem, study.walkers(model, 1e5));
    for (std::size_t k = 0; k < times.size(); ++k)
      figure.panels[k].series.push_back(census.density_at(times[k], label_of(model), colour));
    figure.panels.back().series.push_back(census.mass_ratio(label_of(model), colour));
    draw_law(model, "", colour++);
    study.check_walkers(
        fmt::format("{}, closed box: the share of {} walkers on the right follows their exact law",
                    calculus, label_of(model)),
        census.worst_deviate(problem));
  }
  study.exhibits.push_back(
      {number, name, calculus + " calculus between reflecting walls",
       "Viscosities 2 and 8, d = 50. Points are walkers, in bins, with their standard errors. The "
       "dashed "
       "line "
       "of the same colour is that engine's exact law, and the black line the continuum. The last "
       "panel is the number of particles on the right over that on the left.",
       std::move(figure)});
}

void study_all_calculi(Study& study) {
  Figure figure{{density_panel(100), density_panel(30000), ratio_panel("right/left"),
                 ratio_panel("right/left × rᵅ")},
                2};
  figure.panels.back().title = "rescaled";
  study.expect(0.01, calculi.size());
  int colour = 0;
  for (const double alpha : calculi) {
    const Problem problem = closed_box(alpha);
    const Census census(problem, study.walkers(Model::mc1, 1e5));
    const std::string label = label_of(alpha);
    const auto add = [&](std::size_t panel, Series exact, Series walkers) {
      figure.panels[panel].series.insert(figure.panels[panel].series.end(),
                                         {std::move(exact), std::move(walkers)});
    };
    add(0, exact_density(problem, Model::continuum, 100, label, colour),
        census.density_at(100, "", colour));
    add(1, exact_density(problem, Model::continuum, 30000, label, colour),
        census.density_at(30000, "", colour));
    add(2, exact_ratio(problem, Model::continuum, label, colour), census.mass_ratio("", colour));
    add(3, exact_ratio(problem, Model::continuum, label, colour, std::pow(4, alpha)),
        census.mass_ratio("", colour, std::pow(4, alpha)));
    figure.panels[2].series.push_back(exact_ratio(problem, Model::mc1, "", colour));
    figure.panels[3].series.push_back(
        exact_ratio(problem, Model::mc1, "", colour, std::pow(4, alpha)));
    ++colour;
  }
  figure.panels.back().series.push_back({"√t", {1250, 5000}, {2, 4}, Style::dashed, -1});
  study.exhibits.push_back(
      {5, "calculi", "The calculi compared",
       "Reflecting walls, viscosities 2 and 8. Points are MC I walkers with their standard errors, "
       "full lines the continuum, and dashed lines in colour MC I's exact law. The rescaled curves "
       "meet at both ends, but not in between.",
       std::move(figure)});
}

}  // namespace

void study_closed_boxes(Study& study) {
  study_one_calculus(study, 3, calculus::ito, Model::bd, "ito_distributions", "Itô");
  study_one_calculus(study, 4, calculus::isothermal, Model::ld, "isothermal_distributions",
                     "Isothermal");
  study_all_calculi(study);
}

}  // namespace skewdiff::paper
