#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "lattice/lattice_rules.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"

// MC II is evenly spaced in ξ = ∫ dx/√D, with the pitch √(2τ/(1 − rest)). Sites are cell centres.

namespace skewdiff {
namespace {

/// The cells of one segment, in ξ from its left end.
struct Tiling {
  double first_face;
  double pitch;
  double cells;
};

double length_in_root_time(const Medium& medium, const Segment& segment) {
  return medium.root_time(segment, segment.left, segment.right);
}

/// Gives the layer that is quickest to cross its share of the paper's 50 cells.
double default_time_step(const Medium& medium) {
  double shortest = std::numeric_limits<double>::infinity();
  for (const Segment& segment : medium.segments()) {
    shortest = std::min(shortest, length_in_root_time(medium, segment));
  }
  const double cells = std::max(50.0, 4 * total_forcing(medium));
  const Segment& first = medium.segments().front();
  const double widest =
      inner_wall_spacing(medium.problem()) / std::sqrt(medium.diffusivity(first, first.left));
  const double pitch =
      shortest / std::ceil(std::max({2.0, cells / static_cast<double>(medium.segments().size()),
                                     shortest / widest}));
  return pitch * pitch * (1 - medium.problem().mc2.rest_probability) / 2;
}

Tiling tile(const Medium& medium, const Segment& segment, double pitch) {
  constexpr double rounding = 1 + 1e-9;
  const Problem& problem = medium.problem();
  const double length = length_in_root_time(medium, segment);
  const bool steps_off = problem.mc2.wall_rule == WallRule::step_off && !problem.is_ring();
  const bool is_centre = problem.geometry != Geometry::slab && segment.left == 0;
  const bool open_left = steps_off && segment.left == problem.left() && !is_centre;
  const bool open_right = steps_off && segment.right == problem.right();
  if (!open_left && !open_right) {
    // Both ends are cell faces, so the cells stretch to fit and walkers rest a little more.
    const double cells = std::floor(rounding * length / pitch);
    return {0, length / cells, cells};
  }
  // As in the paper: cells start at the interface, and go on while their centres are inside. A
  // lone layer is tiled from its middle.
  const double halves = open_left && open_right ? 2 : 1;
  const double cells = halves * std::floor(rounding * length / halves / pitch + 0.5);
  return {open_left ? (length - cells * pitch) / halves : 0, pitch, cells};
}

/// The x that lies `distance` in ξ to the right of `from`.
double advance(const Medium& medium, const Segment& segment, double from, double distance) {
  double below = from;
  double above = segment.right;
  double x = from;
  double missing = distance;
  for (int i = 0; i < 200 && std::abs(missing) > 1e-13 * distance; ++i) {
    (missing > 0 ? below : above) = x;
    const double newton = x + missing * std::sqrt(medium.diffusivity(segment, x));
    if (newton == x) break;
    x = newton > below && newton <= above ? newton : (below + above) / 2;
    missing = distance - medium.root_time(segment, from, x);
  }
  return x;
}

class Mc2Builder {
 public:
  Mc2Builder(const Medium& medium, const std::vector<Tiling>& tilings)
      : medium_(medium), problem_(medium.problem()) {
    chain_.layers = problem_.layers.size();
    for (std::size_t k = 0; k < tilings.size(); ++k) add_segment(k, tilings[k]);
    if (problem_.is_ring()) {
      chain_.ring_length = problem_.right() - problem_.left();
      join_across(chain_.sites.back(), chain_.sites.front(), 0);
    } else {
      for (const std::size_t side : both_sides) add_wall(side);
    }
    if (problem_.start.is_point()) {
      release_at(chain_, start_index_);
    } else {
      release_distribution();
    }
  }

  Chain chain() && { return std::move(chain_); }

 private:
  /// The site's capacity over its w.
  double volume(const Chain::Site& site) const {
    if (problem_.geometry == Geometry::slab) return site.size;
    return medium_.volume(std::max(0.0, site.position - site.size / 2),
                          site.position + site.size / 2);
  }

  /// Joins two sites by a bond whose integrals start at the first of them.
  void join(Chain::Site& left, Chain::Site& right, const Passage& bond, double face) const {
    const double conductance = medium_.area(face) / bond.resistance;
    left.right_rate = conductance / volume(left);
    right.left_rate = conductance / (std::exp(bond.log_gain) * volume(right));
  }

  /// The paper keeps the likelier of the two hops across an interface as it is in the bulk. That
  /// is the same as giving the bond twice the larger resistance of its two halves.
  void join_across(Chain::Site& left, Chain::Site& right, std::size_t k) const {
    const Segment& before = segment_before(k);
    const Segment& after = medium_.segments()[k];
    const Passage in = medium_.passage(before, left.position, before.right);
    const Passage out = medium_.passage(after, after.left, right.position);
    const double beyond = out.resistance * std::exp(-in.log_gain - after.log_jump);
    join(left, right,
         {.resistance = 2 * std::max(in.resistance, beyond) +
                        after.membrane_resistance * std::exp(-in.log_gain),
          .log_gain = in.log_gain + after.log_jump + out.log_gain},
         after.left);
  }

  /// On a ring the last segment comes before the first.
  const Segment& segment_before(std::size_t k) const {
    return k > 0 ? medium_.segments()[k - 1] : medium_.segments().back();
  }

  /// The share of a start that goes right, some way along the bond into segment k. It is the way
  /// itself, as in the paper, but with the right half stretched by any step in the potential.
  double share_across(std::size_t k, double way) const {
    const Segment& after = medium_.segments()[k];
    const Segment& before = segment_before(k);
    const double stretch = std::exp(medium_.layer_of(after).potential(after.left) -
                                    medium_.layer_of(before).potential(before.right));
    return (std::min(way, 0.5) + stretch * std::max(way - 0.5, 0.0)) / (0.5 + stretch / 2);
  }

  /// Must precede the sites of segment k. No part of a release may skip a membrane.
  void place_start(std::size_t k, const Tiling& tiling) {
    const auto& segments = medium_.segments();
    const double last = tiling.cells - 1;
    const double depth = medium_.root_time(segments[k], segments[k].left, problem_.start.left);
    double index = (depth - tiling.first_face) / tiling.pitch - 0.5;
    const bool is_left = index < -1e-9;
    const std::size_t next = (k + 1) % segments.size();
    if (!problem_.is_ring() && (is_left ? k == 0 : index > last + 1e-9 && next == 0)) {
      if (problem_.mc2.wall_rule == WallRule::aligned &&
          wall_at(problem_, is_left ? left_side : right_side).is_absorbing()) {
        refuse(
            "start = {} is closer to an absorbing wall than the last site; use a shorter "
            "mc2.time_step",
            problem_.start.left);
      }
    } else if (is_left) {
      index = segments[k].membrane_resistance > 0 ? 0 : share_across(k, index + 1) - 1;
    } else if (index > last + 1e-9) {
      index =
          last + (segments[next].membrane_resistance > 0 ? 0 : share_across(next, index - last));
    }
    start_index_ = static_cast<double>(chain_.size()) + index;
  }

  void add_segment(std::size_t k, const Tiling& tiling) {
    const Segment& segment = medium_.segments()[k];
    if (problem_.start.is_point() && medium_.segment_at(problem_.start.left) == k)
      place_start(k, tiling);
    const bool is_even = medium_.layer_of(segment).diffusivity.is_constant();
    const double first = std::max(0.0, tiling.first_face + tiling.pitch / 2);
    double x = segment.left;
    for (std::size_t i = 0; i < static_cast<std::size_t>(tiling.cells); ++i) {
      const double before = x;
      if (is_even) {
        x = segment.left + (first + static_cast<double>(i) * tiling.pitch) *
                               std::sqrt(medium_.diffusivity(segment, x));
      } else {
        x = advance(medium_, segment, x, i == 0 ? first : tiling.pitch);
      }
      x = std::min(x, segment.right);
      const double size = tiling.pitch * std::sqrt(medium_.diffusivity(segment, x));
      chain_.sites.push_back({.position = x,
                              .size = size,
                              .layer = static_cast<std::uint32_t>(segment.layer),
                              .decay_rate = medium_.layer_of(segment).decay(x)});
      if (chain_.size() == 1) continue;
      Chain::Site& left = chain_.sites[chain_.size() - 2];
      if (i > 0) {
        // Uniform bonds are made identical to the last bit.
        join(left, chain_.sites.back(),
             segment.is_uniform ? medium_.passage(segment, 0, size)
                                : medium_.passage(segment, before, x),
             (before + x) / 2);
      } else {
        join_across(left, chain_.sites.back(), k);
      }
    }
  }

  void add_wall(std::size_t side) {
    const double reactivity = medium_.wall_condition(side).reactivity;
    if (reactivity <= 0) return;
    const bool left = side == left_side;
    Chain::Site& site = left ? chain_.sites.front() : chain_.sites.back();
    const double x = left ? problem_.left() : problem_.right();
    double speed = 0;
    if (problem_.mc2.wall_rule == WallRule::step_off) {
      speed = step_off_speed(medium_, side, site.position, site.size);
    } else {
      const Passage half = medium_.passage(
          left ? medium_.segments().front() : medium_.segments().back(), site.position, x);
      speed = 1 / (half.resistance + std::exp(-half.log_gain) / reactivity);
    }
    (left ? site.left_rate : site.right_rate) = speed * medium_.area(x) / volume(site);
  }

  void release_distribution() {
    auto& sites = chain_.sites;
    double from = problem_.left();
    for (std::size_t i = 0; i < sites.size(); ++i) {
      double to = problem_.right();
      if (i + 1 < sites.size()) {
        const Segment& next = medium_.segments()[medium_.segment_at(sites[i + 1].position)];
        to = next.left > sites[i].position ? next.left
                                           : (sites[i].position + sites[i + 1].position) / 2;
      }
      sites[i].start = medium_.start_probability(from, to);
      from = to;
    }
  }

  const Medium& medium_;
  const Problem& problem_;
  Chain chain_;
  double start_index_ = 0;
};

std::string setting_of(const Problem& problem, double time_step) {
  return fmt::format("mc2.time_step = {} with mc2.rest_probability = {}", time_step,
                     problem.mc2.rest_probability);
}

Chain build_mc2(const Medium& medium, double time_step) {
  const double pitch = std::sqrt(2 * time_step / (1 - medium.problem().mc2.rest_probability));
  const std::string setting = setting_of(medium.problem(), time_step);
  std::vector<Tiling> tilings;
  double sites = 0;
  for (const Segment& segment : medium.segments()) {
    tilings.push_back(tile(medium, segment, pitch));
    if (tilings.back().cells < 1) {
      refuse("{} leaves no site in layer.{} between x = {} and {}; use a shorter time step",
             setting, segment.layer + 1, segment.left, segment.right);
    }
    sites += tilings.back().cells;
  }
  check_site_count(sites, setting);
  Chain chain = Mc2Builder(medium, tilings).chain();
  if (chain.is_ring()) check_ring_size(chain, setting);
  chain.time_step = time_step;
  return chain;
}

}  // namespace

Chain mc2_chain(const Problem& problem) {
  const Medium medium(problem);
  check_has_lattice(medium);
  Chain chain =
      build_mc2(medium, problem.mc2.time_step ? *problem.mc2.time_step : default_time_step(medium));
  // A steep force may need finer cells than the medium as a whole suggests.
  const auto is_too_coarse = [&] { return fastest_rate(chain) * chain.time_step > 1 + 1e-12; };
  for (int halving = 0; halving < 6 && !problem.mc2.time_step && is_too_coarse(); ++halving)
    chain = build_mc2(medium, chain.time_step / 4);
  check_hop_probabilities(chain, setting_of(problem, chain.time_step));
  return chain;
}

}  // namespace skewdiff
