#include <algorithm>
#include <array>
#include <cmath>
#include <skewdiff/query/questions.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"
#include "query/capabilities.hpp"
#include "query/density_points.hpp"
#include "query/dispatch.hpp"
#include "query/lattice_law.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/time_axis.hpp"
#include "query/walkers.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

constexpr std::array<std::string_view, 2> density_columns{"density", "concentration"};

/// `density` itself is always given.
bool asks_for_concentration(const Problem& problem, const Options& options) {
  for (const std::string& name : options.columns) {
    if (std::ranges::count(density_columns, name) == 0) {
      refuse("--columns {} is no column of density; {}", in_quotes(name),
             alternatives(name, density_columns));
    }
  }
  return !problem.is_particle_problem() || std::ranges::count(options.columns, "concentration") > 0;
}

std::vector<Point> sites_of(const Chain& chain) {
  std::vector<Point> points;
  points.reserve(chain.size());
  for (const Chain::Site& site : chain.sites) points.push_back({site.position});
  return points;
}

/// Turns all the times of each point into all the points of each time.
Column by_time(std::string name, const std::vector<double>& values, const TimeAxis& axis,
               std::size_t times) {
  Column column{std::move(name), {}};
  for (std::size_t j = 0; j < times; ++j) {
    for (std::size_t i = axis.index(j); i < values.size(); i += axis.distinct().size())
      column.values.push_back(values[i]);
  }
  return column;
}

Table grid_table(const std::vector<double>& times, const std::vector<Point>& points) {
  check_result_size(times.size() * points.size(), 4);
  Table table{.columns = {{"t", {}}, {"x", {}}}};
  for (const double time : times) {
    for (const Point& point : points) {
      table.columns[0].values.push_back(time);
      table.columns[1].values.push_back(point.x);
    }
  }
  return table;
}

/// The mean area over a site's cell, which on an aligned wall is half a cell, and inside.
double area_of_site(const Medium& medium, const Chain& chain, std::size_t i) {
  const Chain::Site& site = chain.sites[i];
  double centre = site.position;
  if (chain.size() > 1 &&
      (centre == medium.problem().left() || centre == medium.problem().right())) {
    const double inward = chain.sites[i == 0 ? 1 : i - 1].position - centre;
    if (site.size < 0.75 * std::abs(inward)) centre += inward / 4;
  }
  return medium.volume(std::max(0.0, centre - site.size / 2), centre + site.size / 2) / site.size;
}

/// A column of densities over the areas at their places.
Column over_area(std::string name, std::vector<double> values, const std::vector<Point>& points,
                 const Medium& medium, const Chain* chain) {
  for (std::size_t row = 0; row < values.size() && medium.problem().geometry != Geometry::slab;
       ++row) {
    const std::size_t i = row % points.size();
    values[row] /= chain ? area_of_site(medium, *chain, i) : medium.area(points[i].x);
  }
  return {std::move(name), std::move(values)};
}

/// What all three ways to a density are asked.
struct DensityQuestion {
  const Problem& problem;
  const std::vector<double>& times;
  const std::vector<double>& x;
  bool wants_concentration;
  const Options& options;

  double last() const { return std::ranges::max(times); }
  std::vector<Point> points() const {
    return x.empty() ? default_points(problem, times) : points_at(problem, x);
  }
};

Table density_by_walkers(const DensityQuestion& question) {
  const auto& [problem, times, x, wants_concentration, unseeded] = question;
  const Options options = seeded(unseeded);
  const TimeAxis axis(times);
  Ensemble ensemble = walkers_for(problem, options, question.last());
  const Chain* chain = ensemble.model().chain();
  std::vector<Point> points = chain ? sites_of(*chain) : question.points();
  if (wants_concentration && !chain && problem.geometry != Geometry::slab &&
      std::erase_if(points, [](const Point& point) { return point.x == 0; }) > 0 && !x.empty()) {
    refuse(
        "walkers give no concentration at --x 0, the centre; give places above 0, or drop "
        "--walkers");
  }
  Table table = grid_table(times, points);
  const Measurement measured = measure_density(ensemble, axis.distinct(), points);
  const Column values = by_time("density", measured.values, axis, times.size());
  const Column errors = by_time("density_se", measured.standard_errors, axis, times.size());
  table.columns.push_back(values);
  if (wants_concentration) {
    table.columns.push_back(
        over_area("concentration", values.values, points, ensemble.medium(), chain));
  }
  table.columns.push_back(errors);
  if (wants_concentration) {
    table.columns.push_back(
        over_area("concentration_se", errors.values, points, ensemble.medium(), chain));
  }
  table.diagnostics = ensemble.diagnostics();
  table.diagnostics.error_estimate = share_of_peak(measured.standard_errors, measured.values);
  return table;
}

Request density_request(const Options& options, const TimeAxis& axis, std::vector<Point> points) {
  Request request = request_from(options);
  request.times = axis.distinct();
  request.points = std::move(points);
  for (std::size_t i = 0; i < request.points.size(); ++i)
    request.quantities.push_back({Quantity::Kind::density, i});
  return request;
}

void add_answer(Table& table, std::string name, Answer answer, const TimeAxis& axis,
                std::size_t times) {
  table.columns.push_back(by_time(std::move(name), answer.values, axis, times));
  table.diagnostics = {
      .error_estimate = std::max(answer.error_estimate, table.diagnostics.error_estimate),
      .method = std::move(answer.method),
      .warnings = std::move(answer.warnings)};
}

Table density_on_lattice(const DensityQuestion& question) {
  const auto& [problem, times, x, wants_concentration, options] = question;
  const LatticeLaw law(problem, options, question.last());
  const TimeAxis axis(times, law.tick());
  const Request request = density_request(options, axis, sites_of(law.chain()));
  Table table = grid_table(times, request.points);
  add_answer(table, "density", law.solve(request), axis, times.size());
  if (wants_concentration) {
    table.columns.push_back(over_area("concentration", table["density"], request.points,
                                      Medium(problem), &law.chain()));
  }
  return table;
}

Table density_at_points(const DensityQuestion& question) {
  const auto& [problem, times, x, wants_concentration, options] = question;
  const TimeAxis axis(times);
  Request request = density_request(options, axis, question.points());
  Table table = grid_table(times, request.points);
  const auto [lowest, highest] = std::ranges::minmax(request.points, {}, &Point::x);
  const Medium medium(problem, {question.last(), {lowest.x, highest.x}});
  add_answer(table, "density", solve_continuum(medium, request, options), axis, times.size());
  if (!wants_concentration) return table;
  if (problem.geometry == Geometry::slab) {
    table.columns.push_back({"concentration", table["density"]});
  } else {
    // Each column is held to the tolerance on its own peak.
    request.per_volume = true;
    add_answer(table, "concentration", solve_continuum(medium, request, options), axis,
               times.size());
  }
  return table;
}

}  // namespace

Table density(const Problem& problem, const std::vector<double>& times,
              const std::vector<double>& x, const Options& options) {
  const Stopwatch stopwatch;
  check_options(options, Question::density);
  check_capabilities(problem, options, Question::density);
  if (times.empty()) refuse("density needs --times, such as --times 100,1500");
  static_cast<void>(TimeAxis(times));  // refuses a bad time before it can shape the grid
  if (is_lattice(options.model) && !x.empty()) {
    refuse("--x does not apply to --model {}, which reports its own sites", name_of(options.model));
  }
  const DensityQuestion question{problem, times, x, asks_for_concentration(problem, options),
                                 options};
  const auto solve = is_lattice(options.model) ? density_on_lattice : density_at_points;
  Table table = options.walkers ? density_by_walkers(question) : solve(question);
  table.diagnostics.seconds = stopwatch.seconds();
  return table;
}

}  // namespace skewdiff
