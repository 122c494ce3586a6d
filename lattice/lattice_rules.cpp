#include "lattice/lattice_rules.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {

void check_has_lattice(const Medium& medium) {
  const Problem& problem = medium.original();
  const char* obstacle = nullptr;
  if (medium.cap(left_side) || medium.cap(right_side))
    obstacle = "a diffusivity that falls to 0 at a wall";
  if (problem.is_unbounded()) obstacle = "an unbounded medium";
  if (problem.changes_in_time()) obstacle = "a medium that changes in time";
  if (!problem.is_particle_problem()) obstacle = "a concentration problem";
  if (obstacle) refuse("no one lattice can represent {}", obstacle);
}

double step_off_speed(const Medium& medium, std::size_t side, double x, double spacing) {
  const double reactivity = medium.wall_condition(side).reactivity;
  if (reactivity <= 0) return 0;
  // The bond lies outside the medium, so it takes the force just inside.
  const bool left = side == left_side;
  const Segment& segment = left ? medium.segments().front() : medium.segments().back();
  const double inner = std::clamp(x + (left ? spacing : -spacing) / 2, segment.left, segment.right);
  const double uphill = 2 * medium.passage(segment, x, inner).log_gain;
  const double fitting = uphill == 0 ? 1 : std::expm1(uphill) / uphill;
  return 1 / (fitting * spacing / medium.diffusivity(segment, x) + 1 / reactivity);
}

double inner_wall_spacing(const Problem& problem) {
  const bool matters = problem.geometry != Geometry::slab && problem.left() > 0 &&
                       !problem.left_wall.is_reflecting();
  return matters ? problem.left() / 10 : HUGE_VAL;
}

void check_site_count(double sites, std::string_view setting) {
  if (!(sites <= limits::sites)) {
    refuse("{} gives {:.3g} sites; allowed: up to {}", setting, sites, limits::sites);
  }
}

void check_ring_size(const Chain& chain, std::string_view setting) {
  if (chain.size() < 3)
    refuse("{} leaves {} sites on the ring; it needs 3 or more", setting, chain.size());
}

double fastest_rate(const Chain& chain) {
  return std::ranges::max(chain.sites, {}, &Chain::Site::leaving_rate).leaving_rate();
}

void check_hop_probabilities(const Chain& chain, std::string_view setting) {
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    const bool cut_off = ((i > 0 || chain.is_ring()) && !(site.left_rate > 0)) ||
                         ((i + 1 < chain.size() || chain.is_ring()) && !(site.right_rate > 0));
    if (cut_off || !std::isfinite(site.leaving_rate())) {
      refuse("{} is too coarse for the drift or potential at x = {}; use a finer lattice", setting,
             site.position);
    }
  }
  const auto& fastest = *std::ranges::max_element(chain.sites, {}, &Chain::Site::leaving_rate);
  const double probability = fastest.leaving_rate() * chain.time_step;
  if (probability > 1 + 1e-12) {
    refuse("{} gives {} probabilities that add up to {:.6g} at x = {}; the sum must be at most 1",
           setting, fastest.decay_rate > 0 ? "hop and decay" : "hop", probability,
           fastest.position);
  }
}

void release_at(Chain& chain, double index) {
  if (std::abs(index - std::round(index)) < 1e-9) index = std::round(index);
  const auto sites = static_cast<double>(chain.size());
  index = chain.is_ring() ? std::fmod(index + sites, sites) : std::clamp(index, 0.0, sites - 1);
  const auto below = static_cast<std::size_t>(index);
  const double share = index - std::floor(index);
  chain.sites[below].start = 1 - share;
  if (share > 0) chain.sites[(below + 1) % chain.size()].start = share;
}

Chain lattice_chain(const Problem& problem, Model model) {
  if (model == Model::mc1) return mc1_chain(problem);
  if (model == Model::mc2) return mc2_chain(problem);
  refuse("--model {} has no lattice; allowed: mc1, mc2", name_of(model));
}

}  // namespace skewdiff
