#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "model/refuse.hpp"
#include "validation/data/likelihood.hpp"
#include "validation/data/observations.hpp"
#include "validation/data/repeats.hpp"
#include "validation/data/step_grid.hpp"

// Each step of a trajectory is a draw from the propagator, given that the walker is still inside
// after it. Where a walker began, and whether it left in the end, is not used.

namespace skewdiff {
namespace {

/// Of a cumulative distribution that is interpolated on a StepGrid.
constexpr double interpolation_error = 1e-3;
constexpr std::size_t rank_bins = 128;
constexpr std::size_t most_tested_layers = 8;

/// The density vanishes like this at absorbing walls and on an axis, whatever the parameters are.
/// No cubic follows its logarithm there, so that is summed apart.
double log_of_zeros(const Problem& problem, double x) {
  const auto log_distance = [&](double zero) {
    return std::log(std::max(std::abs(x - zero), 1e-300));
  };
  const int dimensions = static_cast<int>(problem.geometry);
  return (problem.left_wall.is_absorbing() ? log_distance(problem.left()) : 0) +
         (problem.right_wall.is_absorbing() ? log_distance(problem.right()) : 0) +
         (dimensions > 0 ? dimensions * log_distance(0) : 0);
}

bool is_on_absorbing_wall(const Problem& problem, double x) {
  return (x <= problem.left() && problem.left_wall.is_absorbing()) ||
         (x >= problem.right() && problem.right_wall.is_absorbing());
}

class Steps final : public Observations {
 public:
  Steps(const Table& data, const ExactLaw& law) {
    if (law.problem().changes_in_time()) {
      refuse(
          "trajectories in a medium that changes in time are not supported; without the column "
          "walker they are read as positions");
    }
    if (law.settings().model == Model::ld)
      refuse("--model ld has no law for the steps of trajectories, since they depend on velocity");
    const std::vector<double>& walkers = data["walker"];
    const std::vector<double>& times = times_of(data);
    const std::vector<double>& places = data["x"];
    std::vector<std::size_t> order(times.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](std::size_t i) { return std::isnan(places[i]); });
    const auto key = [&](std::size_t i) { return std::pair{walkers[i], times[i]}; };
    if (!std::ranges::is_sorted(order, {}, key)) std::ranges::sort(order, {}, key);
    std::vector<double> lengths;
    lengths.reserve(order.size());
    steps_.reserve(order.size());
    for (std::size_t k = 1; k < order.size(); ++k) {
      const std::size_t i = order[k - 1];
      const std::size_t j = order[k];
      if (walkers[i] != walkers[j]) {
        loses_none_ = loses_none_ && times[i] == times[order.back()];
        continue;
      }
      if (times[i] == times[j]) refuse("walker {} has two rows at t = {}", walkers[i], times[i]);
      if (std::isinf(places[i] + places[j])) refuse("walker {} has an infinite x", walkers[i]);
      // A lattice may have a site on a wall, where no problem can start.
      const double from = law.canonical(places[i]);
      if (law.holds(from) && is_on_absorbing_wall(law.problem(), from)) continue;
      steps_.push_back({from, law.canonical(places[j]), times[j] - times[i]});
      lengths.push_back(places[j] - places[i]);
    }
    if (steps_.empty()) refuse("no walker has two rows, so there are no steps");
    if (std::ranges::max(lengths) == 0 && std::ranges::min(lengths) == 0) refuse("no walker moves");
    // Walkers that rest, as on a lattice, repeat each other by right.
    if (std::ranges::count(lengths, 0.0) * 10 < std::ssize(lengths))
      repeats_ = repeated_runs(lengths);
  }

  DataTraits traits() const override {
    return {.count = static_cast<double>(steps_.size()),
            .typical_time = steps_.front().duration,
            .copies = repeats_.copies,
            .loses_none = loses_none_};
  }

  Misfit misfit(const ExactLaw& law) const override {
    Misfit result;
    for (const StepGrid& grid : grids(law)) {
      for (const auto& [panel, block] : grid.blocks()) {
        auto weight = block.weights.begin();
        for (const double start : block.starts) {
          const ExactLaw from = law.released_at(start);
          const std::vector<double> densities =
              from.profile("density", grid.durations(), block.ends);
          const std::vector<double> inside =
              law.problem().is_closed()
                  ? std::vector<double>(grid.durations().size(), 1)
                  : from.columns({"survival"}, grid.durations()).front().values;
          for (std::size_t k = 0; k < inside.size(); ++k) {
            const auto row = std::span(densities).subspan(k * block.ends.size(), block.ends.size());
            const std::vector<double> logs = logs_with_tails(block.ends, row, tails_in_space());
            const double given = inside[k] > 0 ? std::log(inside[k]) : 0;
            for (std::size_t j = 0; j < logs.size(); ++j, ++weight) {
              result.add_log(logs[j] - given, *weight);
              if (!(row[j] > 0)) result.extrapolated += *weight;
            }
          }
        }
      }
    }
    result.deviance -= 2 * zeros_left_out_;
    return result;
  }

  /// The rank of a step's end under its own law is uniform, and independent of the steps before it
  /// (Rosenblatt's transform). Its distance from ½ shows a wrong spread.
  void test(const ExactLaw& law, TestFamily& family) const override {
    const std::vector<Layer>& layers = law.problem().layers;
    const std::size_t groups = std::min(layers.size(), most_tested_layers);
    std::vector<std::array<double, rank_bins>> counts(groups);
    double jitter = 0;
    for (const StepGrid& grid : grids(law)) {
      const auto up_to = cumulative_tables(grid, law, 0);
      const auto below = law.chain() ? cumulative_tables(grid, law, 0.25) : up_to;
      for (const Step& step : grid.steps()) {
        double rank = grid.interpolate(step, up_to);
        // A site holds a range of ranks. Multiples of the golden ratio fill it evenly.
        jitter = std::fmod(jitter + std::numbers::phi, 1);
        if (law.chain()) rank = std::lerp(grid.interpolate(step, below), rank, jitter);
        const auto layer = static_cast<std::size_t>(
            std::ranges::upper_bound(layers, step.from, {}, &Layer::right) - layers.begin());
        ++counts[std::min(layer * groups / layers.size(), groups - 1)]
                [static_cast<std::size_t>(std::clamp(rank * rank_bins, 0.0, rank_bins - 1.0))];
      }
    }
    for (std::size_t group = 0; group < groups; ++group) {
      const std::string suffix =
          groups == 1
              ? ""
              : fmt::format(" from {} {}", groups == layers.size() ? "layer" : "part", group + 1);
      const auto& own = counts[group];
      std::array<double, rank_bins / 2> folded{};
      for (std::size_t k = 0; k < folded.size(); ++k)
        folded[k] = own[folded.size() + k] + own[folded.size() - 1 - k];
      const Comparison ranks = against_uniform("step_ranks" + suffix, own, interpolation_error);
      family.add_distribution(ranks);
      family.add_mean("step_bias" + suffix, ranks);
      family.add_mean("step_spread" + suffix, against_uniform("", folded, 2 * interpolation_error));
    }
    test_repeats(repeats_, static_cast<double>(steps_.size()), family);
  }

 private:
  static Comparison against_uniform(std::string name, std::span<const double> counts,
                                    double error) {
    Comparison result{std::move(name), "rank", std::reduce(counts.begin(), counts.end()), {0, 1}};
    double below = 0;
    for (std::size_t k = 1; k < counts.size(); ++k) {
      const double edge = static_cast<double>(k) / static_cast<double>(counts.size());
      below += counts[k - 1];
      result.edges.push_back(edge);
      result.observed.push_back(below / result.count);
      result.exact.push_back({edge - error, edge + error});
    }
    return result;
  }

  /// The chance of ending up to each node; on a lattice, up to `back` of the least site before it.
  static std::map<std::size_t, std::vector<double>> cumulative_tables(const StepGrid& grid,
                                                                      const ExactLaw& law,
                                                                      double back) {
    const double shift =
        law.chain() ? back * std::ranges::min(law.chain()->sites, {}, &Chain::Site::size).size : 0;
    std::map<std::size_t, std::vector<double>> tables;
    for (const auto& [panel, block] : grid.blocks()) {
      std::vector<double> edges = block.ends;
      for (double& edge : edges) edge -= shift;
      for (const double start : block.starts) {
        for (const double duration : grid.durations()) {
          const std::vector<double> left_of = law.released_at(start).left_of(edges, duration);
          for (std::size_t j = 0; j < edges.size(); ++j)
            tables[panel].push_back(left_of[j] / std::max(left_of.back(), 1e-300));
        }
      }
    }
    return tables;
  }

  /// One for each octave of durations. They are made again when a fit moves an interface.
  const std::vector<StepGrid>& grids(const ExactLaw& law) const {
    const Problem& problem = law.problem();
    std::vector<SmoothPart> parts = smooth_parts(problem);
    if (parts == parts_) return grids_;

    const double shortest = std::ranges::min(steps_, {}, &Step::duration).duration;
    std::map<double, std::vector<Step>> octaves;
    for (Step step : steps_) {
      for (double* x : {&step.from, &step.to}) {
        if (!law.holds(*x)) refuse("the position {} lies outside the medium", *x);
        if (!law.chain()) *x = std::clamp(*x, problem.left(), problem.right());
      }
      octaves[std::floor(std::log2(step.duration / shortest) + 0.3)].push_back(step);
    }
    grids_.clear();
    zeros_left_out_ = 0;
    for (auto& [octave, steps] : octaves) {
      const StepGrid& grid = grids_.emplace_back(std::move(steps), parts, law);
      if (law.settings().model != Model::continuum) continue;
      for (const Step& step : grid.steps()) zeros_left_out_ += log_of_zeros(problem, step.to);
      for (const auto& [panel, block] : grid.blocks()) {
        for (std::size_t i = 0; i < block.weights.size(); ++i) {
          zeros_left_out_ -=
              block.weights[i] * log_of_zeros(problem, block.ends[i % block.ends.size()]);
        }
      }
    }
    parts_ = std::move(parts);
    return grids_;
  }

  std::vector<Step> steps_;
  Repeats repeats_;
  bool loses_none_ = true;  ///< all walkers are there at the last time

  mutable std::vector<SmoothPart> parts_;  ///< for which the grids were made
  mutable std::vector<StepGrid> grids_;
  mutable double zeros_left_out_ = 0;  ///< what the nodes miss of Σ log_of_zeros
};

}  // namespace

std::unique_ptr<Observations> observe_steps(const Table& data, const ExactLaw& law) {
  return std::make_unique<Steps>(data, law);
}

}  // namespace skewdiff
