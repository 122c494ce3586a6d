#include "stochastic/unbounded.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "lattice/instants.hpp"
#include "lattice/mc1.hpp"
#include "model/quantity.hpp"
#include "model/unbounded.hpp"

namespace skewdiff {
namespace {

/// Default lattices have this many cells within the spread √(2Dt), and across the landmarks.
constexpr double cells_per_length = 20;

/// A lattice reaches this many sites further, for the tails of a walk of few hops.
constexpr double spare_sites = 32;

const Layer& outer_layer(const Problem& problem, std::size_t side) {
  return side == left_side ? problem.layers.front() : problem.layers.back();
}

double& edge_of(Problem& problem, std::size_t side) {
  return side == left_side ? problem.layers.front().left : problem.layers.back().right;
}

void fit_mc1(Problem& cut, const Problem& problem, double widest, double duration) {
  Mc1Needs needs;
  needs.limit_to(widest);
  for (const double t : cut.changes_in_time() ? typical_instants(cut, duration) : std::vector{0.0})
    at_instant(cut, t, [&](const Medium& medium) { needs.include(medium); });
  if (!cut.mc1.spacing) cut.mc1.spacing = needs.spacing(problem);
  const double spacing = *cut.mc1.spacing;
  const double site = needs.fixed_sites(problem).front();
  for (const std::size_t side : both_sides) {
    if (!wall_at(problem, side).is_unbounded()) continue;
    const double cells = std::ceil(std::abs(edge_of(cut, side) - site) / spacing) + spare_sites;
    edge_of(cut, side) = site + (side == left_side ? -cells : cells) * spacing;
  }
}

void fit_mc2(Problem& cut, const Problem& problem, double widest) {
  const double moving = 1 - cut.mc2.rest_probability;
  const Medium medium(cut);
  const double start = cut.start.left;
  const double diffusivity = medium.diffusivity(medium.segments()[medium.segment_at(start)], start);
  if (!cut.mc2.time_step) {
    cut.mc2.time_step =
        std::min(mc2_chain(cut).time_step, widest * widest * moving / (2 * diffusivity));
  }
  for (const std::size_t side : both_sides) {
    if (!wall_at(problem, side).is_unbounded()) continue;
    double& edge = edge_of(cut, side);
    const double spacing =
        std::sqrt(2 * outer_layer(problem, side).diffusivity(edge) * *cut.mc2.time_step / moving);
    edge += (side == left_side ? -spare_sites : spare_sites) * spacing;
  }
}

}  // namespace

CutEnds cut_ends_of(const Problem& problem, double duration) {
  CutEnds ends{{problem.left_wall.is_unbounded(), problem.right_wall.is_unbounded()}};
  if (!problem.is_unbounded() || duration == 0) return ends;
  ends.time_scale = landmarks_of(problem).size() == 1
                        ? duration
                        : std::clamp(natural_time(problem), duration / 100, duration);
  return ends;
}

Problem within_reach(const Problem& problem, Model model, double duration) {
  const std::vector<double> landmarks = landmarks_of(problem);
  double shortest = landmarks.size() > 1 ? landmarks.back() - landmarks.front() : HUGE_VAL;
  // The cut is safe for a steady medium. For one that changes the widest of many is a guess.
  const int instants = problem.changes_in_time() ? 32 : 0;
  Problem cut = problem;
  for (const std::size_t side : both_sides) {
    if (!wall_at(problem, side).is_unbounded()) continue;
    const double inner = side == left_side ? landmarks.front() : landmarks.back();
    double& edge = edge_of(cut, side) = inner;
    for (int k = 0; k <= instants; ++k) {
      const Problem instant = at_time(problem, duration * k / std::max(instants, 1));
      // A flux is counted in a window that ends up to half as late again.
      const double position = cut_position(instant, side, {1.5 * duration});
      if (std::abs(position - inner) > std::abs(edge - inner)) edge = position;
    }
    (side == left_side ? cut.left_wall : cut.right_wall) = Wall::absorbing();
    shortest =
        std::min(shortest, std::sqrt(2 * outer_layer(problem, side).diffusivity(inner) * duration));
  }
  if (model == Model::mc1) fit_mc1(cut, problem, shortest / cells_per_length, duration);
  if (model == Model::mc2) fit_mc2(cut, problem, shortest / cells_per_length);
  return cut;
}

}  // namespace skewdiff
