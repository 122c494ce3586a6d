#include "validation/exact_law.hpp"

#include <algorithm>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/query/questions.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// The same medium, with a boundary between layers at each edge.
Problem cut_at(Problem problem, const std::vector<double>& edges) {
  const double sliver = 1e-10 * (problem.right() - problem.left());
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

}  // namespace

ExactLaw::ExactLaw(Problem problem, const CheckOptions& options, double time_scale)
    : problem_(std::move(problem)),
      options_{.model = options.model,
               .clock = options.clock,
               .tolerance = 2e-7,
               .tails = false,
               .progress = options.progress},
      time_scale_(time_scale) {
  if (options.model == Model::continuum) {
    validate(problem_);
    return;
  }
  if (!is_lattice(options.model)) {
    refuse(
        "--model {} has no exact law; compare with continuum, and give --allow for the bias of a "
        "finite step",
        name_of(options.model));
  }
  if (options.clock == Clock::mean)
    refuse("--clock mean has no exact distribution; allowed: discrete, continuous");
  chain_ = lattice_chain(problem_, options.model);
  (options.model == Model::mc1 ? problem_.mc1.time_step : problem_.mc2.time_step) =
      chain_->time_step;
  if (options.model == Model::mc1)
    problem_.mc1.spacing = std::ranges::max(chain_->sites, {}, &Chain::Site::size).size;
}

double ExactLaw::time_step() const {
  return chain_ && options_.clock != Clock::continuous ? chain_->time_step : 0;
}

std::array<std::vector<double>, 2> ExactLaw::absorbed(const std::vector<double>& times) const {
  std::vector<double> scaled;
  scaled.reserve(times.size());
  for (const double time : times) {
    scaled.push_back(time / time_scale_ < limits::smallest_magnitude
                         ? 0
                         : std::min(time / time_scale_, limits::largest_magnitude));
  }
  Options options = options_;
  options.columns = {"absorbed_left", "absorbed_right"};
  Table table = curves(problem_, scaled, options);
  return {std::move(table.columns[1].values), std::move(table.columns[2].values)};
}

std::array<double, 2> ExactLaw::exit_probabilities() const {
  if (problem_.is_closed()) return {0, 0};
  const Summary result = summary(problem_, options_);
  return {result.left->probability, result.right->probability};
}

std::vector<double> ExactLaw::left_of(const std::vector<double>& edges, double time) const {
  // Each piece of probability with the position at which it is all counted.
  std::vector<std::pair<double, double>> pieces;
  if (chain_) {
    const std::vector<double> densities =
        density(problem_, {time / time_scale_}, {}, options_)["density"];
    for (std::size_t i = 0; i < densities.size(); ++i)
      pieces.emplace_back(chain_->sites[i].position, densities[i] * chain_->sites[i].size);
  } else {
    const Problem fine = cut_at(problem_, edges);
    Options options = options_;
    for (std::size_t i = 1; i <= fine.layers.size(); ++i)
      options.columns.push_back(fmt::format("mass_{}", i));
    const Table masses = curves(fine, {time / time_scale_}, options);
    for (std::size_t i = 0; i < fine.layers.size(); ++i) {
      pieces.emplace_back((fine.layers[i].left + fine.layers[i].right) / 2,
                          masses.columns[i + 1].values.front());
    }
  }
  std::vector<double> cumulative;
  double total = 0;
  for (const auto& [position, probability] : pieces) {
    while (cumulative.size() < edges.size() && edges[cumulative.size()] < position)
      cumulative.push_back(total);
    total += probability;
  }
  cumulative.resize(edges.size() + 1, total);
  return cumulative;
}

}  // namespace skewdiff
