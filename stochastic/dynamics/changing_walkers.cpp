#include <algorithm>
#include <cmath>

#include "lattice/instants.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "stochastic/dynamics/jumps.hpp"
#include "stochastic/dynamics/rules.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/lanes.hpp"
#include "stochastic/ring.hpp"
#include "stochastic/start_sampler.hpp"

// Brownian dynamics in a medium that changes. A step has the coefficients of the place where it
// begins and of the middle of its time, and meets the walls where they are at its end. No table can
// hold these, so the profiles are evaluated in each step.

namespace skewdiff {
namespace {

using Edges = std::array<double, 2>;

class ChangingBrownianEngine final : public Engine {
 public:
  ChangingBrownianEngine(const Problem& problem, const StartSampler& start, double time_step,
                         const Plan& plan)
      : problem_(problem), start_(start), seed_(plan.seed), schedule_(plan, time_step) {}

  std::string name() const override {
    return fmt::format("Brownian dynamics, time step {}", schedule_.tick);
  }

  // The walkers of a batch step together, so that what depends on the time alone is found once.
  void run(Batch& batch, const Poll& poll) const override {
    std::vector<Walker> walkers;
    walkers.reserve(batch.size());
    for (std::size_t i = 0; i < batch.size(); ++i) {
      Random random(seed_, batch.first() + i);
      const double x = start_.draw(random);
      walkers.push_back({i, random, x});
    }
    Edges edges{problem_.left(), problem_.right()};
    std::size_t observed = 0;
    for (double clock = 0; !walkers.empty(); ++clock) {
      for (; observed < schedule_.observations.size() && schedule_.observations[observed] <= clock;
           ++observed) {
        for (const Walker& walker : walkers)
          batch[walker.index].places[observed] = walker.x + walker.turns * (edges[1] - edges[0]);
      }
      if (clock >= schedule_.limit) break;
      const Step step = step_from(clock, edges);
      for (Walker& walker : walkers) {
        const Record record = batch[walker.index];
        walker.fate = take(step, walker, record);
        if (walker.fate != exit_wall::none) schedule_.finish(record, clock + 1, walker.fate);
      }
      std::erase_if(walkers, [](const Walker& walker) { return walker.fate != exit_wall::none; });
      edges = step.after;
      if (std::fmod(clock, 16) == 0) poll();
    }
    for (const Walker& walker : walkers)
      schedule_.finish(batch[walker.index], schedule_.limit, exit_wall::none);
  }

 private:
  struct Walker {
    std::size_t index;
    Random random;
    double x;
    double turns = 0;
    double fate = exit_wall::none;
  };

  struct Step {
    double t;  ///< its middle
    Edges before;
    Edges after;
    std::vector<Layer> layers;  ///< in which a profile of the time alone has become a number
  };

  Step step_from(double clock, const Edges& edges) const {
    Step step{(clock + 0.5) * schedule_.tick, edges, edges, problem_.layers};
    for (Layer& layer : step.layers) {
      for (Profile* profile : {&layer.diffusivity, &layer.drift, &layer.potential, &layer.decay}) {
        if (!profile->depends_on_x()) *profile = (*profile)(0, step.t);
      }
    }
    const double end = (clock + 1) * schedule_.tick;
    for (const std::size_t side : both_sides) {
      const Wall& wall = wall_at(problem_, side);
      if (wall.position) step.after[side] = wall_position(problem_, side, end);
    }
    if (step.after[left_side] >= step.after[right_side] && !problem_.left_wall.is_open() &&
        !problem_.right_wall.is_open()) {
      refuse(
          "two reflecting walls meet at t = {:.6g}, with the walkers between them; ask for earlier "
          "times",
          end);
    }
    return step;
  }

  static double wall_position(const Problem& problem, std::size_t side, double t) {
    const double x = (*wall_at(problem, side).position)(0, t);
    const bool leaves =
        problem.layers.size() > 1 &&
        (side == left_side ? x > problem.layers.front().right : x < problem.layers.back().left);
    if (!std::isfinite(x) || leaves || (problem.geometry != Geometry::slab && x < 0)) {
      refuse("walls.{}.position is {} at t = {:.6g}; it must stay within its layer",
             side_name(side), x, t);
    }
    return x;
  }

  /// Moves a walker, and returns its fate.
  double take(const Step& step, Walker& walker, const Record& record) const {
    const double from = walker.x;
    const auto after = std::ranges::upper_bound(step.layers.begin() + 1, step.layers.end(), from,
                                                {}, &Layer::left);
    const auto index = static_cast<std::size_t>(after - step.layers.begin()) - 1;
    const Layer& layer = step.layers[index];
    if (!record.time_in_layer.empty()) ++record.time_in_layer[index];

    // A central difference over 1e-6 of the layer leaves errors near 1e-10.
    const auto slope = [&](const Profile& profile) {
      if (profile.is_constant()) return 0.0;
      const double left = index == 0 ? step.before[left_side] : layer.left;
      const double right = after == step.layers.end() ? step.before[right_side] : layer.right;
      const double h = 1e-6 * (right - left);
      const double x = std::max(left + 2 * h, std::min(from, right - 2 * h));
      return (profile(x + h, step.t) - profile(x - h, step.t)) / ((x + h) - (x - h));
    };
    const double diffusivity = layer.diffusivity(from, step.t);
    const double decay = layer.decay(from, step.t);
    const double velocity = layer.drift(from, step.t) - diffusivity * slope(layer.potential) +
                            (problem_.alpha == 0 ? 0 : problem_.alpha * slope(layer.diffusivity));
    if (!(diffusivity > 0 && decay >= 0 && std::isfinite(diffusivity + decay + velocity))) {
      refuse(
          "at x = {:.6g} and t = {:.6g}, layer.{} has the diffusivity {}, the decay {} and the "
          "velocity {}; "
          "they must be finite, the first above 0 and the second 0 or above",
          from, step.t, index + 1, diffusivity, decay, velocity);
    }

    Random& random = walker.random;
    if (decay > 0 && random.exponential() < decay * schedule_.tick) return exit_wall::decayed;
    const double noise = std::sqrt(2 * diffusivity * schedule_.tick);
    walker.x += velocity * schedule_.tick + noise * random.normal();
    for (int k = 0; k < transverse_dimensions(problem_.geometry); ++k)
      walker.x = std::hypot(walker.x, noise * random.normal());
    if (!problem_.is_ring()) return meet_walls(step, from, noise, walker);
    walker.turns += wrap(walker.x, problem_.left(), problem_.right());
    return exit_wall::none;
  }

  double meet_walls(const Step& step, double from, double noise, Walker& walker) const {
    double& x = walker.x;
    const auto [left, right] = step.after;
    const bool left_absorbs = problem_.left_wall.is_absorbing();
    const bool right_absorbs = problem_.right_wall.is_absorbing();
    // Between two mirrors the images repeat, so whole periods need no reflection.
    if (!left_absorbs && !right_absorbs) wrap(x, left, left + 2 * (right - left));
    if (!left_absorbs && x < left) x = 2 * left - x;
    if (!right_absorbs && x > right) x = 2 * right - x;
    if (left_absorbs && x < left) return exit_wall::left;
    if (right_absorbs && x > right) return exit_wall::right;
    if (!problem_.bd.bridge) return exit_wall::none;
    // As at a fixed wall, with the distances from where the wall is at either end of the step.
    const double number = walker.random.uniform();
    const auto touches = [&](std::size_t side) {
      return std::exp(-2 * (from - step.before[side]) * (x - step.after[side]) / (noise * noise));
    };
    if (left_absorbs && number < touches(left_side)) return exit_wall::left;
    return right_absorbs && 1 - number < touches(right_side) ? exit_wall::right : exit_wall::none;
  }

  const Problem& problem_;
  const StartSampler& start_;
  std::uint64_t seed_;
  Schedule schedule_;
};

/// What the medium has at t = 0 has been refused already, but a jump may come later.
void refuse_jumps(const Medium& instant) {
  const auto in_diffusivity =
      instant.problem().alpha == 0 ? std::nullopt : jump_in_diffusivity(instant);
  const auto jump = in_diffusivity ? in_diffusivity : jump_in_potential(instant);
  if (!jump) return;
  refuse("--model bd cannot represent the jump in the {} at x = {:.6g}; smooth it, as with tanh",
         in_diffusivity ? "diffusivity, unless the calculus is Itô's," : "potential", jump->x);
}

class ChangingBrownianWalkers final : public WalkerModel {
 public:
  /// Each typical instant must allow BD, and the most demanding sets the default step.
  ChangingBrownianWalkers(const Medium& medium, const CutEnds& ends, double time_scale)
      : problem_(medium.original()), start_(medium) {
    Problem within_fixed_walls = problem_;
    within_fixed_walls.left_wall.position.reset();
    within_fixed_walls.right_wall.position.reset();
    const auto spans = static_cast<double>(smooth_spans(problem_, 0, time_scale).size());
    time_step_ = problem_.bd.time_step.value_or(time_scale / std::clamp(50 * spans, 2e3, 1e5));
    for (const double t : typical_instants(problem_, time_scale)) {
      at_instant(within_fixed_walls, t, [&](const Medium& instant) {
        refuse_jumps(instant);
        const Dynamics dynamics = make_dynamics(instant, Model::bd, ends);
        time_step_ = std::min(time_step_, dynamics.time_step);
        if (warnings_.empty()) warnings_ = dynamics.warnings;
      });
    }
  }

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<ChangingBrownianEngine>(problem_, start_, time_step_, plan);
  }
  double time_step() const override { return time_step_; }
  std::vector<std::string> warnings() const override { return warnings_; }

 private:
  const Problem& problem_;
  StartSampler start_;
  double time_step_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<WalkerModel> changing_brownian_walkers(const Medium& medium, const CutEnds& ends,
                                                       double time_scale) {
  return std::make_unique<ChangingBrownianWalkers>(medium, ends, time_scale);
}

}  // namespace skewdiff
