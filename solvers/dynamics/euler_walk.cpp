#include "solvers/dynamics/euler_walk.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <utility>

#include "solvers/dynamics/euler_transition.hpp"
#include "solvers/dynamics/origin_quadrature.hpp"

namespace skewdiff {
namespace {

/// The matrix, its factors and the blocks that it is built from then take about 400 MB.
constexpr std::size_t most_euler_entries = 16'000'000;

/// For each element that a step from one element reaches, ∫ change_k P_j dx at [k · terms + j].
using StepBlocks = std::map<std::size_t, std::vector<double>>;

[[noreturn]] void refuse_large_walk() {
  throw AccuracyError(fmt::format(
      "the law of --model bd needs a matrix of more than {} numbers, because a step spans many "
      "layers or kinks; use a shorter bd.time_step, a larger --tol or --walkers N",
      most_euler_entries));
}

Skyline<double> matrix_of(const std::vector<StepBlocks>& blocks, const PiecewiseBasis& basis) {
  const std::size_t terms = basis.terms();
  std::vector<std::size_t> first(basis.size(), basis.size());
  for (std::size_t source = 0; source < blocks.size(); ++source) {
    for (const auto& [target, block] : blocks[source]) {
      const auto [low, high] = std::minmax(source, target);
      for (std::size_t i = high * terms; i < (high + 1) * terms; ++i)
        first[i] = std::min(first[i], low * terms);
    }
  }
  std::size_t entries = 0;
  for (std::size_t i = 0; i < first.size(); ++i) entries += 2 * (i - first[i]);
  if (entries > most_euler_entries) refuse_large_walk();
  Skyline<double> matrix(std::move(first));
  for (std::size_t source = 0; source < blocks.size(); ++source) {
    for (const auto& [target, block] : blocks[source]) {
      for (std::size_t k = 0; k < terms; ++k) {
        for (std::size_t j = 0; j < terms; ++j) {
          matrix(target * terms + k, source * terms + j) =
              block[k * terms + j] * basis.norm(target, k) * basis.norm(source, j);
        }
      }
    }
  }
  return matrix;
}

/// A_ij = ∫ φ_j(x) (E[φ_i after a step from x] − φ_i(x)) dx.
MarkovStep projected_step(OriginQuadrature& quadrature, TransitionIntegrator& transitions,
                          const PiecewiseBasis& basis, const Request& request) {
  const std::size_t terms = basis.terms();
  MarkovStep step;
  step.mass.resize(basis.size());
  step.fates.fill(step.mass);
  std::vector<StepBlocks> blocks(basis.elements());
  std::size_t entries = 0;
  for (std::size_t source = 0; source < basis.elements(); ++source) {
    request.pulse();
    const auto add = [&](const StepOrigin& origin, const EulerMove& move, double weight) {
      const Transition& transition = transitions.from(origin, move);
      auto change = transition.changes.begin();
      for (const std::size_t target : transition.elements) {
        std::vector<double>& block = blocks[source][target];
        block.resize(terms * terms);
        for (std::size_t k = 0; k < terms; ++k) {
          const double share = weight * *change++;
          for (std::size_t j = 0; j < terms; ++j)
            block[k * terms + j] += share * transition.before[j];
        }
      }
      for (std::size_t f = 0; f < fate_count; ++f) {
        for (std::size_t j = 0; j < terms && transition.fates[f] > 0; ++j) {
          step.fates[f][source * terms + j] +=
              weight * transition.fates[f] * transition.before[j] * basis.norm(source, j);
        }
      }
    };
    quadrature.integrate(source, basis.edges()[source], basis.edges()[source + 1], add);
    step.mass[source * terms] = 1 / basis.norm(source, 0);
    entries += blocks[source].size() * terms * terms;
    if (entries > most_euler_entries) refuse_large_walk();
  }
  step.change = matrix_of(blocks, basis);
  return step;
}

void add_first_step(FirstStep& first, double probability, const Transition& transition,
                    const PiecewiseBasis& basis) {
  first.probability += probability;
  auto change = transition.changes.begin();
  for (const std::size_t target : transition.elements) {
    for (std::size_t k = 0; k < basis.terms(); ++k) {
      const double before = target == transition.elements.front() ? transition.before[k] : 0;
      first.landed[target * basis.terms() + k] +=
          probability * (before + *change++) * basis.norm(target, k);
    }
  }
  for (std::size_t f = 0; f < fate_count; ++f) first.ended[f] += probability * transition.fates[f];
}

}  // namespace

EulerWalk::EulerWalk(EulerRule& rule, PiecewiseBasis polynomials, const Request& request)
    : basis(std::move(polynomials)), layer_of_element(basis.elements()) {
  const Medium& medium = rule.medium();
  for (std::size_t e = 0; e < basis.elements(); ++e)
    layer_of_element[e] = medium.segments()[medium.segment_at(basis.edges()[e])].layer;
  OriginQuadrature quadrature(rule, basis);
  TransitionIntegrator transitions(medium.problem(), basis);
  step = projected_step(quadrature, transitions, basis, request);

  const auto first_step_in = [&](std::size_t element) -> FirstStep& {
    if (first_steps.empty() || first_steps.back().layer != layer_of_element[element])
      first_steps.push_back({.layer = layer_of_element[element]});
    return first_steps.back();
  };
  if (const Start& start = medium.problem().start; start.is_point()) {
    const StepOrigin origin{basis.element_at({start.left}), start.left, 0};
    add_first_step(first_step_in(origin.element), 1,
                   transitions.from(origin, rule.move(start.left)), basis);
    return;
  }
  const std::vector<double>& breaks = medium.start_breaks();
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    for (std::size_t e = basis.element_at({breaks[i - 1]});
         e < basis.elements() && basis.edges()[e] < breaks[i]; ++e) {
      quadrature.integrate(
          e, std::max(breaks[i - 1], basis.edges()[e]), std::min(breaks[i], basis.edges()[e + 1]),
          [&](const StepOrigin& origin, const EulerMove& move, double weight) {
            add_first_step(first_step_in(e), weight * medium.start_density(origin.x()),
                           transitions.from(origin, move), basis);
          });
    }
  }
}

std::string euler_method(double time_step) {
  return fmt::format("law of Brownian dynamics, time step {}", time_step);
}

WalkLaw EulerWalk::first_law() const {
  WalkLaw law{std::vector<double>(basis.size())};
  for (const FirstStep& first : first_steps) {
    for (const auto& [i, coefficient] : first.landed) law.inside[i] += coefficient;
    for (std::size_t f = 0; f < fate_count; ++f) law.ended[f] += first.ended[f];
  }
  return law;
}

}  // namespace skewdiff
