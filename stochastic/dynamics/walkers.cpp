#include <fmt/format.h>

#include <cmath>

#include "stochastic/dynamics/rules.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/lanes.hpp"
#include "stochastic/ring.hpp"
#include "stochastic/start_sampler.hpp"

namespace skewdiff {
namespace {

class DynamicsLanes {
 public:
  static constexpr std::size_t count = StepLanes::count;

  DynamicsLanes(const Dynamics& dynamics, const StartSampler& start, std::uint64_t seed,
                Batch& batch)
      : dynamics_(dynamics), start_(start), seed_(seed), batch_(batch) {}

  double release(std::size_t lane, std::uint64_t walker) {
    Random random(seed_, walker);
    for (auto& word : lanes_.generator) word[lane] = static_cast<std::uint32_t>(random() >> 32);
    lanes_.move[lane] = random() % 2 == 0 ? dynamics_.first_move : -dynamics_.first_move;
    const std::span<double> times = batch_[walker - batch_.first()].time_in_layer;
    lanes_.steps_in_layer[lane] = times.empty() ? nullptr : times.data();
    lanes_.position[lane] = start_.draw(random);
    if (dynamics_.rules.has_decay) lanes_.lifetime[lane] = random.exponential();
    turns_[lane] = 0;
    return lanes_.position[lane];
  }

  void allow(std::size_t lane, double ticks) {
    lanes_.allowed[lane] = ticks;
    for (auto& steps : lanes_.steps) steps[lane] = 0;
  }

  std::uint64_t advance(std::uint64_t live) { return take_steps(dynamics_.rules, lanes_, live); }

  Halt collect(std::size_t lane, const Record& record) {
    const auto& cells = dynamics_.rules.cells;
    if (cells.size() <= StepRules::few_cells && !record.time_in_layer.empty()) {
      for (std::size_t c = 0; c < cells.size(); ++c) {
        record.time_in_layer[cells[c].layer] +=
            lanes_.steps[c][lane] - (c + 1 < cells.size() ? lanes_.steps[c + 1][lane] : 0);
      }
    }
    const StepRules& rules = dynamics_.rules;
    const double steps = lanes_.steps[0][lane];
    double& x = lanes_.position[lane];
    if (lanes_.lifetime[lane] < 0) return {steps, exit_wall::decayed, x};
    if (dynamics_.is_ring) {
      // To the kernel the ends of a ring are exits.
      turns_[lane] += wrap(x, rules.left, rules.right);
      return {steps, exit_wall::none, x + turns_[lane] * (rules.right - rules.left)};
    }
    const double wall = x > rules.right ? exit_wall::right : exit_wall::none;
    return {steps, x < rules.left ? exit_wall::left : wall, x};
  }

 private:
  StepLanes lanes_;
  const Dynamics& dynamics_;
  const StartSampler& start_;
  std::uint64_t seed_;
  Batch& batch_;
  StepLanes::Each<double> turns_{};
};

class DynamicsEngine final : public Engine {
 public:
  DynamicsEngine(const Dynamics& dynamics, const StartSampler& start, const Plan& plan)
      : dynamics_(dynamics), start_(start), seed_(plan.seed), schedule_(plan, dynamics.time_step) {}

  std::string name() const override {
    return fmt::format("{} dynamics, time step {}",
                       dynamics_.first_move > 0 ? "Langevin" : "Brownian", dynamics_.time_step);
  }

  void run(Batch& batch, const Poll& poll) const override {
    DynamicsLanes lanes(dynamics_, start_, seed_, batch);
    run_on_lanes(lanes, schedule_, batch, poll);
  }

 private:
  const Dynamics& dynamics_;
  const StartSampler& start_;
  std::uint64_t seed_;
  Schedule schedule_;
};

class DynamicsWalkers final : public WalkerModel {
 public:
  DynamicsWalkers(const Medium& medium, Model model, const CutEnds& ends)
      : dynamics_(make_dynamics(medium, model, ends)), start_(medium) {}

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<DynamicsEngine>(dynamics_, start_, plan);
  }
  double time_step() const override { return dynamics_.time_step; }
  std::vector<std::string> warnings() const override { return dynamics_.warnings; }

 private:
  Dynamics dynamics_;
  StartSampler start_;
};

}  // namespace

std::unique_ptr<WalkerModel> dynamics_walkers(const Medium& medium, Model model,
                                              const CutEnds& ends) {
  return std::make_unique<DynamicsWalkers>(medium, model, ends);
}

}  // namespace skewdiff
