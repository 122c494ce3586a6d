#include "validation/exact_law.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/query/questions.hpp>

#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff {
namespace {

// Each is a few times the tolerance that is asked for, since probabilities are sums of columns.
constexpr double kramers_error = 2e-4;
constexpr double changing_error = 5e-6;
constexpr double rough_error = 1e-6;
constexpr double precise_error = 2e-8;

/// The same medium, with a boundary between layers at each edge.
Problem cut_at(Problem problem, const std::vector<double>& edges) {
  if (edges.empty()) return problem;
  const double sliver = 1e-10 * std::max(std::abs(edges.front()), std::abs(edges.back()));
  std::vector<Layer> layers;
  for (const Layer& layer : problem.layers) {
    layers.push_back(layer);
    for (auto edge = std::ranges::upper_bound(edges, layer.left);
         edge != edges.end() && *edge < layer.right - sliver; ++edge) {
      if (*edge <= layers.back().left + sliver) continue;
      layers.back().right = *edge;
      layers.push_back(layer);
      layers.back().left = *edge;
    }
  }
  problem.layers = std::move(layers);
  return problem;
}

/// Pieces of probability, each with the position at which it is all counted.
using Lumps = std::vector<std::pair<double, double>>;

std::vector<double> cumulated(const Lumps& lumps, const std::vector<double>& edges) {
  std::vector<double> cumulative;
  double total = 0;
  for (const auto& [position, probability] : lumps) {
    while (cumulative.size() < edges.size() && edges[cumulative.size()] < position)
      cumulative.push_back(total);
    total += probability;
  }
  cumulative.resize(edges.size() + 1, total);
  return cumulative;
}

/// The edges, some even pieces, and pieces that halve towards each place where a density may be
/// steep: the walls, the interfaces and the start.
std::vector<double> quadrature_cuts(const Problem& problem, std::vector<double> edges,
                                    std::size_t even_pieces) {
  constexpr int halvings = 14;
  std::vector<double> steep{problem.start.left, problem.start.right, problem.right()};
  for (const Layer& layer : problem.layers) steep.push_back(layer.left);
  for (const Membrane& membrane : problem.membranes) steep.push_back(membrane.x);
  const double width = (problem.right() - problem.left()) / static_cast<double>(even_pieces);
  for (const double x : sorted_distinct(std::move(steep))) {
    edges.push_back(x);
    for (int k = 0; k < halvings; ++k)
      edges.insert(edges.end(), {x - std::ldexp(width, -k), x + std::ldexp(width, -k)});
  }
  for (const double x : linear_grid(problem.left(), problem.right(), even_pieces + 1))
    edges.push_back(x);
  for (double& x : edges) x = std::clamp(x, problem.left(), problem.right());
  return sorted_distinct(std::move(edges));
}

/// The rising nodes and the weights of a Gauss rule between each two cuts.
Lumps gauss_lumps(const std::vector<double>& cuts) {
  using Rule = boost::math::quadrature::gauss<double, 6>;
  Lumps lumps;
  for (std::size_t k = 0; k + 1 < cuts.size(); ++k) {
    const double half = (cuts[k + 1] - cuts[k]) / 2;
    for (std::size_t j = 0; j < Rule::abscissa().size(); ++j) {
      for (const double sign : {-1, 1}) {
        lumps.emplace_back(cuts[k] + half * (1 + sign * Rule::abscissa()[j]),
                           half * Rule::weights()[j]);
      }
    }
  }
  std::ranges::sort(lumps);
  return lumps;
}

}  // namespace

ExactLaw::ExactLaw(Problem problem, LawSettings settings)
    : problem_(std::move(problem)),
      settings_(std::move(settings)),
      options_{.model = settings_.model,
               .clock = settings_.clock,
               .tails = settings_.is_precise,
               .threads = 1,
               .progress = settings_.progress} {
  if (settings_.clock == Clock::mean)
    refuse("--clock mean has no exact distribution; allowed: discrete, continuous");
  if (!settings_.is_precise && settings_.model != Model::ld && !problem_.changes_in_time())
    options_.tolerance = rough_error / 5;
  if (settings_.model == Model::bd) {
    if (!problem_.bd.time_step)
      refuse("--model bd needs the step of the engine; give --set bd.time_step=DT");
    time_step_ = *problem_.bd.time_step;
  }
  if (!is_lattice(settings_.model)) return;
  if (problem_.changes_in_time() && !(problem_.mc1.spacing && problem_.mc1.time_step)) {
    refuse(
        "a lattice in a medium that changes in time needs mc1.spacing and mc1.time_step; give the "
        "engine's");
  }
  // The sites stay where they are, whatever changes in time.
  chain_ =
      lattice_chain(problem_.changes_in_time() ? at_time(problem_, 0) : problem_, settings_.model);
  (settings_.model == Model::mc1 ? problem_.mc1.time_step : problem_.mc2.time_step) =
      chain_->time_step;
  if (settings_.model == Model::mc1)
    problem_.mc1.spacing = std::ranges::max(chain_->sites, {}, &Chain::Site::size).size;
  if (settings_.clock != Clock::continuous) time_step_ = chain_->time_step;
}

ExactLaw ExactLaw::released_at(double x) const {
  Problem problem = problem_;
  problem.start = x;
  LawSettings settings = settings_;
  settings.time_offset = 0;
  return {std::move(problem), std::move(settings)};
}

double ExactLaw::error() const {
  if (settings_.model == Model::ld) return kramers_error;
  if (problem_.changes_in_time()) return changing_error;
  return settings_.is_precise ? precise_error : rough_error;
}

double ExactLaw::data_time(double problem_time) const {
  return settings_.time_offset + problem_time / settings_.time_scale;
}

std::vector<double> ExactLaw::problem_times(const std::vector<double>& times) const {
  std::vector<double> own(times.size());
  std::ranges::transform(times, own.begin(), [&](double time) {
    const double scaled = settings_.time_scale * (time - settings_.time_offset);
    return scaled < limits::smallest_magnitude ? 0 : std::min(scaled, limits::largest_magnitude);
  });
  return own;
}

bool ExactLaw::allows(std::size_t fate) const {
  if (fate == decay_fate) return problem_.has_decay();
  return wall_at(problem_, settings_.swaps_walls ? 1 - fate : fate).is_open();
}

ByFate<std::vector<double>> ExactLaw::by_fate(const ByFate<const char*>& names,
                                              const std::vector<double>& times) const {
  std::vector<double> asked = problem_times(times);
  std::vector<double> ways;  // from the step before each time to the step after it
  for (std::size_t i = 0; i < times.size() && time_step_ > 0; ++i) {
    const double step = step_at(asked[i], time_step_);
    ways.push_back(std::max(0.0, asked[i] / time_step_ - step));
    asked.push_back((step + (ways.back() > 1e-9 ? 1 : 0)) * time_step_);
  }
  Options options = options_;
  const auto name_of_fate = [&](std::size_t fate) {
    return names[settings_.swaps_walls && fate != decay_fate ? 1 - fate : fate];
  };
  for (const std::size_t fate : all_fates) {
    if (allows(fate) && name_of_fate(fate)) options.columns.emplace_back(name_of_fate(fate));
  }
  const Table table =
      options.columns.empty() || times.empty() ? Table{} : curves(problem_, asked, options);
  ByFate<std::vector<double>> result;
  for (const std::size_t fate : all_fates) {
    std::vector<double>& values = result[fate];
    if (name_of_fate(fate) && table.has(name_of_fate(fate))) values = table[name_of_fate(fate)];
    values.resize(asked.size());
    for (std::size_t i = 0; i < ways.size(); ++i)
      values[i] = std::lerp(values[i], values[times.size() + i], ways[i]);
    values.resize(times.size());
  }
  return result;
}

ByFate<std::vector<double>> ExactLaw::ended(const std::vector<double>& times) const {
  return by_fate({"absorbed_left", "absorbed_right", "decayed"}, times);
}

ByFate<std::vector<double>> ExactLaw::end_rates(const std::vector<double>& times) const {
  ByFate<std::vector<double>> rates = by_fate({"flux_left", "flux_right", nullptr}, times);
  for (std::vector<double>& column : rates) {
    for (double& rate : column) rate *= settings_.time_scale;
  }
  if (!allows(decay_fate)) return rates;

  // No column has the rate of decay, so it is a difference: over the last step, or else a central
  // one whose relative error is about (10⁻³ · rate · t)²/6.
  std::vector<double> ends;
  for (const double time : times) {
    const double reach = 1e-3 * std::abs(time - settings_.time_offset);
    ends.push_back(time - (time_step_ > 0 ? time_step() : reach));
    ends.push_back(time + (time_step_ > 0 ? 0 : reach));
  }
  const std::vector<double> decayed = by_fate({nullptr, nullptr, "decayed"}, ends)[decay_fate];
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double gain = decayed[2 * i + 1] - decayed[2 * i];
    rates[decay_fate][i] = gain > 1e-12 ? gain / (ends[2 * i + 1] - ends[2 * i]) : 0;
  }
  return rates;
}

std::vector<Column> ExactLaw::columns(const std::vector<std::string>& names,
                                      const std::vector<double>& times) const {
  Options options = options_;
  options.columns = names;
  const Table table = curves(problem_, problem_times(times), options);
  std::vector<Column> result;
  for (const std::string& name : names) {
    result.push_back({name, table[name]});
    if (!name.starts_with("flux_") && !name.starts_with("fpt_")) continue;
    for (double& rate : result.back().values) rate *= settings_.time_scale;
  }
  return result;
}

std::vector<double> ExactLaw::profile(const std::string& name, const std::vector<double>& times,
                                      const std::vector<double>& places) const {
  Options options = options_;
  if (name != "density") options.columns = {name};
  if (!chain_) {
    std::vector<double> inside = places;
    for (double& x : inside) {
      if (holds(x)) x = std::clamp(x, problem_.left(), problem_.right());
    }
    return density(problem_, problem_times(times), inside, options)[name];
  }
  const std::vector<double> on_sites = density(problem_, problem_times(times), {}, options)[name];
  std::vector<double> values;
  for (std::size_t first = 0; first < on_sites.size(); first += chain_->size()) {
    for (const double x : places) values.push_back(on_sites[first + nearest_site(x)]);
  }
  return values;
}

std::vector<double> ExactLaw::left_of(const std::vector<double>& edges, double time) const {
  // Printing may put the time of a step just before it.
  const std::vector<double> own_time = problem_times({time + 0.01 * time_step()});
  Lumps lumps;
  if (chain_) {
    const std::vector<double> densities = density(problem_, own_time, {}, options_)["density"];
    for (std::size_t i = 0; i < densities.size(); ++i)
      lumps.emplace_back(chain_->sites[i].position, densities[i] * chain_->sites[i].size);
    return cumulated(lumps, edges);
  }
  // A wall moves through its own layer only, so that layer cannot be cut. The laws of BD and LD pay
  // dearly for each cut.
  if (problem_.left_wall.position || problem_.right_wall.position ||
      settings_.model != Model::continuum)
    return integrated_density(edges, own_time.front());
  const Problem fine = cut_at(problem_, edges);
  Options options = options_;
  for (std::size_t i = 1; i <= fine.layers.size(); ++i)
    options.columns.push_back(fmt::format("mass_{}", i));
  const Table masses = curves(fine, own_time, options);
  for (std::size_t i = 0; i < fine.layers.size(); ++i) {
    const Layer& layer = fine.layers[i];
    const bool is_everywhere = std::isinf(layer.left) && std::isinf(layer.right);
    lumps.emplace_back(is_everywhere ? 0 : (layer.left + layer.right) / 2,
                       masses.columns[i + 1].values.front());
  }
  return cumulated(lumps, edges);
}

/// The total is held to the survival, which shows a peak that the quadrature has missed.
std::vector<double> ExactLaw::integrated_density(const std::vector<double>& edges,
                                                 double time) const {
  const Problem now = problem_.changes_in_time() ? at_time(problem_, time) : problem_;
  if (now.is_unbounded()) refuse("positions between a moving wall and infinity cannot be judged");
  Options options = options_;
  options.columns = {"survival"};
  const double inside =
      problem_.is_closed() ? 1 : curves(problem_, {time}, options)["survival"].front();
  for (const std::size_t even_pieces : {std::size_t{32}, std::size_t{1024}}) {
    Lumps lumps = gauss_lumps(quadrature_cuts(now, edges, even_pieces));
    std::vector<double> nodes(lumps.size());
    std::ranges::transform(lumps, nodes.begin(), &Lumps::value_type::first);
    const std::vector<double> densities = density(problem_, {time}, nodes, options_)["density"];
    for (std::size_t i = 0; i < lumps.size(); ++i) lumps[i].second *= densities[i];
    std::vector<double> cumulative = cumulated(lumps, edges);
    if (std::abs(cumulative.back() - inside) <= 10 * error()) return cumulative;
  }
  throw AccuracyError(fmt::format(
      "the density at t = {:g} is too narrow to integrate; put the walls nearer to the walkers",
      time));
}

std::size_t ExactLaw::nearest_site(double x) const {
  const auto& sites = chain_->sites;
  auto nearest = std::ranges::lower_bound(sites, x, {}, &Chain::Site::position);
  if (nearest == sites.end() ||
      (nearest != sites.begin() && x - nearest[-1].position < nearest->position - x))
    --nearest;
  return static_cast<std::size_t>(nearest - sites.begin());
}

double ExactLaw::canonical(double x) const {
  if (problem_.is_ring()) {
    const double turn = problem_.right() - problem_.left();
    const double first =
        chain_ ? chain_->sites.front().position - chain_->sites.front().size / 2 : problem_.left();
    x -= turn * std::floor((x - first) / turn);
  }
  return chain_ && holds(x) ? chain_->sites[nearest_site(x)].position : x;
}

bool ExactLaw::holds(double x) const {
  if (chain_) {
    const auto& sites = chain_->sites;
    return x >= sites.front().position - sites.front().size / 2 &&
           x <= sites.back().position + sites.back().size / 2;
  }
  const auto size = [](double edge) { return std::isinf(edge) ? 0 : std::abs(edge); };
  // Far from the origin, six digits may not even resolve the medium.
  const double rounding = std::min(1e-5 * std::max(size(problem_.left()), size(problem_.right())),
                                   1e-2 * (problem_.right() - problem_.left()));
  return (problem_.left_wall.position || x >= problem_.left() - rounding) &&
         (problem_.right_wall.position || x <= problem_.right() + rounding);
}

}  // namespace skewdiff
