#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/query/questions.hpp>

#include "model/refuse.hpp"
#include "query/dispatch.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/time_axis.hpp"
#include "solvers/solvers.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

/// About 200 even points with both ends of every segment, and more around a release that is still
/// too narrow for those.
std::vector<Point> default_points(const Medium& medium, const std::vector<double>& times) {
  const Problem& problem = medium.problem();
  const double earliest =
      *std::ranges::min_element(times, {}, [](double t) { return t > 0 ? t : HUGE_VAL; });
  std::vector<Point> points;
  for (const Segment& segment : medium.segments()) {
    const double length = segment.right - segment.left;
    const double share = std::max(length / (problem.right() - problem.left()),
                                  0.5 / static_cast<double>(medium.segments().size()));
    const auto cells = static_cast<int>(std::max(1.0, std::round(200 * share)));
    std::vector<double> places(static_cast<std::size_t>(cells) + 1, segment.right);
    for (std::size_t i = 0; i + 1 < places.size(); ++i)
      places[i] = segment.left + length * static_cast<double>(i) / cells;
    const double start = problem.start.left;
    if (problem.start.is_point() && earliest > 0 && segment.left <= start &&
        start <= segment.right) {
      places.push_back(start);
      const double spread = std::sqrt(2 * medium.diffusivity(segment, start) * earliest);
      for (double offset = 0, gap = spread / 8; gap < length / cells / 2;
           offset += gap, gap = std::max(gap, offset / 24)) {
        for (const double x : {start - offset, start + offset})
          places.push_back(std::clamp(x, segment.left, segment.right));
      }
    }
    std::ranges::sort(places);
    const auto coincide = [&](double a, double b) { return b - a < 1e-14 * length; };
    places.erase(std::unique(places.begin(), places.end(), coincide), places.end());
    places.back() = segment.right;
    for (const double x : places) points.push_back({x, x == segment.right});
  }
  return points;
}

std::vector<Point> points_at(const Problem& problem, const std::vector<double>& x) {
  if (x.size() > limits::grid_points)
    refuse("--x has {} values; allowed: up to {}", x.size(), limits::grid_points);
  std::vector<Point> points;
  for (const double place : x) {
    if (!(place >= problem.left() && place <= problem.right())) {
      refuse("--x {} is outside the medium; it must lie within [{}, {}]", place, problem.left(),
             problem.right());
    }
    points.push_back({place});
  }
  return points;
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

Table by_walkers(const Medium& medium, const std::vector<double>& times, std::vector<Point> points,
                 const Options& options) {
  const TimeAxis axis(times);
  Ensemble ensemble(medium, options);
  if (const Chain* chain = ensemble.model().chain()) points = sites_of(*chain);
  Table table = grid_table(times, points);
  const Measurement measured = measure_density(ensemble, axis.distinct(), points);
  table.columns.push_back(by_time("density", measured.values, axis, times.size()));
  table.columns.push_back(by_time("density_se", measured.standard_errors, axis, times.size()));
  table.diagnostics = ensemble.diagnostics();
  table.diagnostics.error_estimate = share_of_peak(measured.standard_errors, measured.values);
  return table;
}

Table by_solver(const Medium& medium, const std::vector<double>& times, std::vector<Point> points,
                const Options& options) {
  const bool on_lattice = is_lattice(options.model);
  const Chain chain = on_lattice ? lattice_chain(medium.problem(), options.model) : Chain{};
  const Clock clock = options.clock.value_or(Clock::discrete);
  const TimeAxis axis(times, clock == Clock::discrete ? chain.time_step : 0);
  Request request = request_from(options);
  request.times = axis.distinct();
  request.points = on_lattice ? sites_of(chain) : std::move(points);
  Table table = grid_table(times, request.points);
  for (std::size_t i = 0; i < request.points.size(); ++i)
    request.quantities.push_back({Quantity::Kind::density, i});
  Answer answer = on_lattice ? solve_lattice(chain, clock, request)
                             : solve_continuum(medium, std::move(request), options);
  table.columns.push_back(by_time("density", answer.values, axis, times.size()));
  table.diagnostics = {.error_estimate = answer.error_estimate,
                       .method = std::move(answer.method),
                       .warnings = std::move(answer.warnings)};
  return table;
}

}  // namespace

Table density(const Problem& problem, const std::vector<double>& times,
              const std::vector<double>& x, const Options& options) {
  const Stopwatch stopwatch;
  check_options(options, Question::density);
  const Medium medium(problem);
  if (times.empty()) refuse("density needs --times, such as --times 100,1500");
  if (is_lattice(options.model) && !x.empty()) {
    refuse("--x does not apply to --model {}, which reports its own sites", name_of(options.model));
  }
  std::vector<Point> points = x.empty() ? default_points(medium, times) : points_at(problem, x);
  Table table = options.walkers ? by_walkers(medium, times, std::move(points), seeded(options))
                                : by_solver(medium, times, std::move(points), options);
  table.diagnostics.seconds = stopwatch.seconds();
  return table;
}

}  // namespace skewdiff
