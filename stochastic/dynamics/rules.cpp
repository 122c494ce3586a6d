#include "stochastic/dynamics/rules.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "stochastic/start_sampler.hpp"

namespace skewdiff {
namespace {

/// Profiles are held constant over cells this fine. The bias is of the order of its square.
constexpr double cells_across = 16384;

/// The medium in one cell.
struct MediumCell {
  double left;
  double width;
  const Segment* segment;
  double diffusivity;
  double velocity;  ///< v − DU′, and in Brownian dynamics + αD′
  double decay;
};

std::vector<MediumCell> cells_of(const Medium& medium, Model model) {
  const Problem& problem = medium.problem();
  const double length = problem.right() - problem.left();
  const double alpha = model == Model::bd ? problem.alpha : 0;
  std::vector<MediumCell> cells;
  for (const Segment& segment : medium.segments()) {
    const Layer& layer = medium.layer_of(segment);
    const bool is_uniform = segment.is_uniform && layer.decay.is_constant();
    const std::vector<double> edges = is_uniform
                                          ? std::vector{segment.left, segment.right}
                                          : subdivided(segment.breaks, length / cells_across);
    double from = segment.left;
    double diffusivity = medium.diffusivity(segment, from);
    double potential = layer.potential(from);
    for (const double to : edges) {
      // Breaks close in on a kink, and a slope over so little would be rounding.
      if (to - from <= 1e-9 * (segment.right - segment.left)) continue;
      const double diffusivity_before = std::exchange(diffusivity, medium.diffusivity(segment, to));
      const double potential_before = std::exchange(potential, layer.potential(to));
      const double middle = (from + to) / 2;
      const double inside = medium.diffusivity(segment, middle);
      const double gradients =
          (alpha * (diffusivity - diffusivity_before) - inside * (potential - potential_before)) /
          (to - from);
      cells.push_back({from, to - from, &segment, inside, layer.drift(middle) + gradients,
                       layer.decay(middle)});
      from = to;
    }
  }
  return cells;
}

/// The cells, less those that rise to a cut end from 10 kT above the lowest place. Walkers are
/// hardly ever there, so their forces should not set the step.
std::span<const MediumCell> visited(std::span<const MediumCell> cells, const CutEnds& ends) {
  std::vector<double> heights{0};
  for (const MediumCell& cell : cells)
    heights.push_back(heights.back() - cell.velocity * cell.width / cell.diffusivity);
  const double ceiling = std::ranges::min(heights) + 10;
  std::size_t first = 0;
  std::size_t last = cells.size();
  while (ends.is_cut[left_side] && first + 1 < last && heights[first + 1] > ceiling &&
         cells[first].velocity > 0)
    ++first;
  while (ends.is_cut[right_side] && first + 1 < last && heights[last - 1] > ceiling &&
         cells[last - 1].velocity < 0)
    --last;
  return cells.subspan(first, last - first);
}

/// The shortest time in which a walker meets a change: it crosses a layer, drifts as far as it
/// diffuses, or sees the drift itself change by that much, or it decays.
double shortest_time(const Medium& medium, std::span<const MediumCell> cells) {
  double shortest = std::numeric_limits<double>::infinity();
  for (const Segment& segment : medium.segments()) {
    shortest =
        std::min(shortest, std::pow(medium.root_time(segment, segment.left, segment.right), 2) / 2);
  }
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const MediumCell& cell = cells[i];
    shortest = std::min(shortest, 16 * cell.diffusivity / (cell.velocity * cell.velocity));
    shortest = std::min(shortest, 10 / cell.decay);
    if (i == 0 || cells[i - 1].segment != cell.segment) continue;
    const double slope =
        (cell.diffusivity - cells[i - 1].diffusivity) / ((cell.width + cells[i - 1].width) / 2);
    // A change that no cell resolves is as good as a jump, and no slope.
    if (std::abs(slope) * cell.width < 0.1 * cell.diffusivity)
      shortest = std::min(shortest, 16 * cell.diffusivity / (slope * slope));
  }
  return shortest;
}

void index_cells(StepRules& rules) {
  const std::size_t parts = 2 * rules.cells.size();
  std::uint32_t cell = 0;
  for (std::size_t part = 0; part < parts; ++part) {
    const double x = std::lerp(rules.left, rules.right,
                               (static_cast<double>(part) - 1e-6) / static_cast<double>(parts));
    while (cell + 1 < rules.cells.size() && rules.cells[cell + 1].left <= x) ++cell;
    rules.index.push_back(cell);
  }
}

/// The step at which a walker overshoots some absorbing wall, by 0.58 √(2Dδt), as far as the wall
/// is from the start or from the centre. The bridge test mends only the first.
double step_that_misses_a_wall(const Problem& problem, const std::vector<MediumCell>& cells) {
  double step = std::numeric_limits<double>::infinity();
  for (const std::size_t side : both_sides) {
    if (!wall_at(problem, side).is_absorbing()) continue;
    const double x = side == left_side ? problem.left() : problem.right();
    const double diffusivity = (side == left_side ? cells.front() : cells.back()).diffusivity;
    const bool start_counts = problem.start.is_point() && !problem.bd.bridge;
    for (const double gap : {start_counts ? std::abs(problem.start.left - x) : 0,
                             problem.geometry == Geometry::slab ? 0 : x}) {
      if (gap > 0) step = std::min(step, std::pow(gap / 0.58, 2) / (2 * diffusivity));
    }
  }
  return step;
}

void set_brownian_steps(Dynamics& dynamics, const Problem& problem,
                        const std::vector<MediumCell>& cells, double shortest) {
  // By default the overshoot is 3 % of that distance, if it takes no more than 100 times the steps.
  const double missing = step_that_misses_a_wall(problem, cells);
  const double step = dynamics.time_step =
      problem.bd.time_step.value_or(std::clamp(missing / 1000, shortest / 1e5, shortest / 1000));
  for (const MediumCell& cell : cells) {
    dynamics.rules.cells.push_back(
        {cell.left,
         {0, cell.velocity * step, std::sqrt(2 * cell.diffusivity * step), cell.decay * step},
         cell.segment->layer});
  }
  dynamics.rules.bridge = problem.bd.bridge && !problem.is_ring();
  dynamics.rules.transverse = transverse_dimensions(problem.geometry);
  if (step > shortest / 10) {
    dynamics.warnings.push_back(
        fmt::format("bd.time_step = {:g} is not small beside {:.3g}, the time in which a walker "
                    "crosses a layer or feels a force",
                    step, shortest));
  } else if (step > missing / 100) {
    dynamics.warnings.push_back(
        fmt::format("bd.time_step = {:g} lets walkers overshoot a wall by {:.0f} % of its distance "
                    "from the start or the centre; shorten it{}",
                    step, 100 * std::sqrt(step / missing),
                    problem.bd.bridge ? "" : ", or set bd.bridge = true"));
  }
}

/// The velocity follows its Ornstein–Uhlenbeck process exactly for a step, at the friction of the
/// place. That keeps Maxwell's distribution everywhere, so without forces the density stays
/// uniform.
void set_langevin_steps(Dynamics& dynamics, const Problem& problem,
                        const std::vector<MediumCell>& cells, double shortest) {
  const auto [slowest, fastest] = std::ranges::minmax(cells, {}, &MediumCell::diffusivity);
  const double mass = dynamics.mass =
      problem.ld.mass.value_or(shortest / 2000 / fastest.diffusivity);
  const double relaxation = mass * slowest.diffusivity;
  const double step = dynamics.time_step = problem.ld.time_step.value_or(relaxation / 10);
  dynamics.first_move = step / std::sqrt(mass);
  dynamics.rules.has_inertia = true;
  for (const MediumCell& cell : cells) {
    const double friction = step / (mass * cell.diffusivity);
    const StepCoefficients coefficients{
        std::exp(-friction), -std::expm1(-friction) * cell.velocity * step,
        dynamics.first_move * std::sqrt(-std::expm1(-2 * friction)), cell.decay * step};
    dynamics.rules.cells.push_back({cell.left, coefficients, cell.segment->layer});
  }
  if (step > relaxation / 5) {
    dynamics.warnings.push_back(
        fmt::format("ld.time_step = {:g} is not small beside the relaxation time mass · D = {:.3g}",
                    step, relaxation));
  }
}

}  // namespace

Dynamics make_dynamics(const Medium& medium, Model model, const CutEnds& ends) {
  const Problem& problem = medium.problem();
  const std::vector<MediumCell> cells = cells_of(medium, model);
  const double shortest = std::min(shortest_time(medium, visited(cells, ends)), ends.time_scale);
  Dynamics dynamics;
  (model == Model::bd ? set_brownian_steps : set_langevin_steps)(dynamics, problem, cells,
                                                                 shortest);
  dynamics.is_ring = problem.is_ring();
  StepRules& rules = dynamics.rules;
  rules.left = problem.left();
  rules.right = problem.right();
  rules.has_decay = problem.has_decay();
  rules.reflects = {problem.left_wall.is_reflecting(), problem.right_wall.is_reflecting()};
  for (const StepCell& cell : rules.cells) {
    const double reach = std::max(cell.step.noise, dynamics.first_move) + std::abs(cell.step.drift);
    if (!(reach < 10 * (rules.right - rules.left))) {
      refuse(
          "{}.time_step = {:g} gives steps of {:.3g} in a medium of length {:g}; use a shorter one",
          name_of(model), dynamics.time_step, reach, rules.right - rules.left);
    }
  }
  index_cells(rules);
  return dynamics;
}

}  // namespace skewdiff
