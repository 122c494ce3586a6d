#include "query/capabilities.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <skewdiff/lattice/lattices.hpp>
#include <string>
#include <vector>

#include "model/medium.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "stochastic/dynamics/jumps.hpp"

namespace skewdiff {
namespace {

/// A problem, and its medium at t = 0.
struct Subject {
  const Problem& problem;
  const Medium& medium;
};

/// How a problem has a feature, in words that follow "cannot represent"; empty if it has not.
using Finding = std::optional<std::string>;

Finding find_concentrations(const Subject& subject) {
  if (subject.problem.is_particle_problem()) return {};
  return "a concentration problem, which has no start";
}

Finding find_moving_wall(const Subject& subject) {
  for (const std::size_t side : both_sides) {
    if (wall_at(subject.problem, side).position)
      return fmt::format("a wall that moves (walls.{}.position)", side_name(side));
  }
  return {};
}

Finding find_change(const Subject& subject) {
  if (!subject.problem.changes_in_time()) return {};
  return "a medium that changes in time";
}

Finding find_infinite_edge(const Subject& subject) {
  if (!subject.problem.is_unbounded()) return {};
  return "an unbounded layer";
}

Finding find_vanishing_diffusivity(const Subject& subject) {
  for (const std::size_t side : both_sides) {
    if (subject.medium.cap(side))
      return fmt::format("a diffusivity that falls to 0 at the {} wall", side_name(side));
  }
  return {};
}

Finding find_membrane(const Subject& subject) {
  if (subject.problem.membranes.empty()) return {};
  return fmt::format("the membrane at x = {}", subject.problem.membranes.front().x);
}

Finding find_reactive_wall(const Subject& subject) {
  for (const std::size_t side : both_sides) {
    const Wall& wall = wall_at(subject.problem, side);
    if (wall.kind == Wall::Kind::outflow)
      return fmt::format("walls.{} = \"outflow\"", side_name(side));
    if (wall.is_open() && !wall.is_absorbing())
      return fmt::format("a reactive wall (walls.{}.reactivity)", side_name(side));
  }
  return {};
}

Finding find_curvature(const Subject& subject) {
  const Geometry geometry = subject.problem.geometry;
  if (geometry == Geometry::slab) return {};
  return fmt::format("geometry = \"{}\"", geometry == Geometry::sphere ? "sphere" : "cylinder");
}

Finding find_other_calculus(const Subject& subject) {
  if (subject.problem.alpha == calculus::isothermal) return {};
  return fmt::format("calculus = {}, for --model ld is isothermal", subject.problem.alpha);
}

Finding find_sharp_interface(const Subject& subject) {
  const auto step = jump_in_diffusivity(subject.medium);
  if (!step || subject.problem.alpha == calculus::ito) return {};
  return fmt::format("the jump in D at x = {:.6g} with calculus = {}, for there it is Itô's",
                     step->x, subject.problem.alpha);
}

Finding find_potential_step(const Subject& subject) {
  const auto step = jump_in_potential(subject.medium);
  if (!step) return {};
  return fmt::format("the step of {:.4g} kT in the potential at x = {:.6g}", step->size, step->x);
}

Finding find_varying_diffusivity(const Subject& subject) {
  for (const Segment& segment : subject.medium.segments()) {
    if (subject.medium.layer_of(segment).diffusivity.depends_on_x())
      return fmt::format("layer.{}.diffusivity, which varies", segment.layer + 1);
  }
  return {};
}

Finding find_force(const Subject& subject) {
  for (const Segment& segment : subject.medium.segments()) {
    const Layer& layer = subject.medium.layer_of(segment);
    if (!layer.drift.is_zero()) return fmt::format("layer.{}.drift", segment.layer + 1);
    if (layer.potential.depends_on_x())
      return fmt::format("layer.{}.potential, which varies", segment.layer + 1);
  }
  return {};
}

Finding find_decay(const Subject& subject) {
  if (!subject.problem.has_decay()) return {};
  return "decay";
}

Finding find_ring(const Subject& subject) {
  if (!subject.problem.is_ring()) return {};
  return "a ring";
}

/// The work of the summary of Kramers' equation grows as the square of their number.
Finding find_many_layers(const Subject& subject) {
  if (subject.medium.segments().size() <= 100) return {};
  return "more than 100 layers";
}

/// Whether a model has a feature in its exact law, with its walkers, or both.
enum class Has { neither, exact, walkers, both };

struct Feature {
  Finding (*find)(const Subject&);
  std::array<Has, 5> by_model;  ///< in the order of Model
};

/// docs/models.md shows this table, and a test holds both to what the program does.
const std::array<Feature, 16>& features() {
  using enum Has;
  // clang-format off
  static constexpr std::array<Feature, 16> table{{
      //                           continuum mc1      mc2      bd       ld
      {find_concentrations,        {exact,   neither, neither, neither, neither}},
      {find_moving_wall,           {exact,   neither, neither, walkers, neither}},
      {find_change,                {exact,   both,    neither, walkers, neither}},
      {find_vanishing_diffusivity, {exact,   neither, neither, neither, neither}},
      {find_membrane,              {exact,   both,    both,    neither, neither}},
      {find_reactive_wall,         {exact,   both,    both,    neither, neither}},
      {find_curvature,             {exact,   both,    both,    both,    neither}},
      {find_other_calculus,        {both,    both,    both,    both,    neither}},
      {find_sharp_interface,       {both,    both,    both,    neither, both}},
      {find_potential_step,        {both,    both,    both,    neither, neither}},
      {find_infinite_edge,         {both,    walkers, walkers, walkers, walkers}},
      {find_varying_diffusivity,   {exact,   both,    both,    both,    walkers}},
      {find_force,                 {exact,   both,    both,    both,    walkers}},
      {find_decay,                 {exact,   both,    both,    both,    walkers}},
      {find_ring,                  {exact,   both,    both,    both,    walkers}},
      {find_many_layers,           {both,    both,    both,    both,    walkers}},
  }};
  // clang-format on
  return table;
}

/// The first feature of the medium that a model lacks.
Finding obstacle_to(const Subject& subject, Model model, bool with_walkers) {
  for (const Feature& feature : features()) {
    const Has has = feature.by_model.at(static_cast<std::size_t>(model));
    if (has == Has::both || has == (with_walkers ? Has::walkers : Has::exact)) continue;
    if (Finding finding = feature.find(subject)) return finding;
  }
  return {};
}

/// A lattice may also fail to fit, as when no spacing puts every interface on a site, and a solver
/// may find no place to cut a medium without walls.
bool works(const Subject& subject, Model model, bool with_walkers) {
  if (obstacle_to(subject, model, with_walkers)) return false;
  try {
    if (subject.problem.is_unbounded()) {
      if (!with_walkers) static_cast<void>(Medium(subject.problem));
    } else if (is_lattice(model)) {
      lattice_chain(subject.medium.original(), model);
    }
  } catch (const InputError&) {
    return false;
  }
  return true;
}

/// "--model a, b or c"; empty if none works.
std::string models_that_work(const Subject& subject, bool with_walkers) {
  std::vector<std::string_view> names;
  for (const Model model : {Model::continuum, Model::mc1, Model::mc2, Model::bd, Model::ld}) {
    if (works(subject, model, with_walkers)) names.push_back(name_of(model));
  }
  if (names.size() < 2) return names.empty() ? "" : fmt::format("--model {}", names.front());
  return fmt::format("--model {} or {}", fmt::join(names.begin(), names.end() - 1, ", "),
                     names.back());
}

std::string advice(const Subject& subject, const Options& options, Question question) {
  const Problem& problem = subject.problem;
  const bool with_walkers = options.walkers.has_value();
  const bool is_endless = problem.is_closed() || problem.is_unbounded();
  const bool asks_for_ends = question == Question::summary || question == Question::sample;
  const char* until = is_endless && asks_for_ends && !options.until ? " --until T" : "";
  const std::string exact = models_that_work(subject, false);
  const std::string walking = models_that_work(subject, true);
  if (exact.empty() && walking.empty()) return "nor can any other model, as the problem stands";
  if (!with_walkers) {
    if (exact.empty()) return fmt::format("use {} with --walkers N{}", walking, until);
    if (!works(subject, options.model, true)) return "use " + exact;
    return fmt::format("use {}; or --model {} with --walkers N{}", exact, name_of(options.model),
                       until);
  }
  if (!walking.empty())
    return fmt::format("use {}{}{}", walking, *until == '\0' ? "" : " with", until);
  if (question == Question::sample)
    return "no walkers can, but curves, density and summary can without them";
  return fmt::format("use {} without --walkers", exact);
}

}  // namespace

void check_capabilities(const Problem& problem, const Options& options, Question question) {
  validate(problem);
  const bool with_walkers = options.walkers.has_value();
  if (options.model == Model::continuum && !with_walkers) return;
  const Problem instant = at_time(problem, 0);
  const Medium medium(instant);
  const Subject subject{problem, medium};
  if (const Finding obstacle = obstacle_to(subject, options.model, with_walkers)) {
    const char* mode = with_walkers ? " with --walkers" : " without --walkers";
    const bool mode_matters = !obstacle_to(subject, options.model, !with_walkers);
    refuse("--model {}{} cannot represent {}; {}", name_of(options.model), mode_matters ? mode : "",
           *obstacle, advice(subject, options, question));
  }
  if (options.model != Model::mc1 || !problem.changes_in_time()) return;
  const auto refuse_flag = [](bool is_given, std::string_view flag, std::string_view value) {
    if (is_given) refuse("{} {} cannot follow a medium that changes in time; drop it", flag, value);
  };
  refuse_flag(options.clock == Clock::mean, "--clock", "mean");
  refuse_flag(options.waits != Waits::automatic, "--waits", name_of(options.waits));
  refuse_flag(options.integrator != Integrator::automatic, "--integrator",
              name_of(options.integrator));
}

}  // namespace skewdiff
