#include "lattice/mc1.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "lattice/lattice_rules.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

bool is_on_site(double x, double some_site, double spacing) {
  const double index = (x - some_site) / spacing;
  return std::abs(index - std::round(index)) <= 1e-9 * std::max(std::abs(index), 1.0);
}

/// The number of cells in each segment.
std::vector<std::size_t> count_cells(const Medium& medium, double spacing) {
  const Problem& problem = medium.problem();
  check_site_count((problem.right() - problem.left()) / spacing + 1,
                   fmt::format("mc1.spacing = {}", spacing));
  std::vector<std::size_t> cells;
  for (const Segment& segment : medium.segments()) {
    cells.push_back(static_cast<std::size_t>(std::round((segment.right - segment.left) / spacing)));
    if (cells.back() == 0 || !is_on_site(segment.right, problem.left(), spacing)) {
      refuse(
          "mc1.spacing = {} puts the {} at x = {} between sites; the spacing must divide the width "
          "of every layer, here {}",
          spacing, segment.right == problem.right() ? "wall" : "interface", segment.right,
          segment.right - segment.left);
    }
  }
  return cells;
}

// Until the capacities are known, a site's rates hold conductances and its size holds its
// capacity, each over w at the site (on a boundary, w just left of it).
class Mc1Builder {
 public:
  Mc1Builder(const Medium& medium, double spacing)
      : medium_(medium), problem_(medium.problem()), spacing_(spacing) {
    const auto cells = count_cells(medium, spacing);
    chain_.layers = problem_.layers.size();
    chain_.sites.reserve(static_cast<std::size_t>((problem_.right() - problem_.left()) / spacing) +
                         2);
    add_site(problem_.left(), medium.segments().front());
    for (std::size_t k = 0; k < cells.size(); ++k) add_segment(k, cells[k]);
    if (problem_.is_ring()) {
      // Until the ring is closed its seam has two sites, of which the last is weighed.
      weigh_boundary_site(medium.segments().back(), medium.segments().front());
      chain_.sites.front().size = chain_.sites.back().size;
    } else {
      for (const std::size_t side : both_sides) add_wall(side);
    }
    for (Chain::Site& site : chain_.sites) {
      site.left_rate /= site.size;
      site.right_rate /= site.size;
      site.size = is_halved(site) ? spacing / 2 : spacing;
    }
    if (is_aligned()) drop_absorbing_sites();
    release();
    if (problem_.is_ring()) close_ring();
  }

  Chain chain() && { return std::move(chain_); }

 private:
  bool is_aligned() const {
    return problem_.mc1.wall_rule == WallRule::aligned && !problem_.is_ring();
  }

  bool is_halved(const Chain::Site& site) const {
    return is_aligned() && (site.position == problem_.left() || site.position == problem_.right());
  }

  void add_site(double x, const Segment& segment) {
    double from = x - spacing_ / 2;
    double to = x + spacing_ / 2;
    if (problem_.geometry != Geometry::slab) from = std::max(from, 0.0);
    if (is_aligned()) {
      from = std::max(from, problem_.left());
      to = std::min(to, problem_.right());
    }
    Chain::Site site{.position = x,
                     .layer = static_cast<std::uint32_t>(segment.layer),
                     .decay_rate = medium_.layer_of(segment).decay(x)};
    const double slab_width = is_halved(site) ? spacing_ / 2 : spacing_;  // free of rounding in x
    site.size = problem_.geometry == Geometry::slab ? slab_width : medium_.volume(from, to);
    chain_.sites.push_back(site);
  }

  void add_segment(std::size_t k, std::size_t cells) {
    const auto& segments = medium_.segments();
    const Segment& segment = segments[k];
    const double jump = std::exp(segment.log_jump);
    if (k > 0) weigh_boundary_site(segments[k - 1], segment);
    const auto count = static_cast<double>(cells);
    const double start = problem_.start.left;
    const bool holds_start = problem_.start.is_point() && medium_.segment_at(start) == k;
    for (std::size_t i = 1; i <= cells; ++i) {
      const double from = chain_.sites.back().position;
      const double to = i == cells ? segment.right
                                   : segment.left + (segment.right - segment.left) *
                                                        static_cast<double>(i) / count;
      // Uniform bonds are made identical to the last bit.
      Passage bond = segment.is_uniform ? medium_.passage(segment, 0, spacing_)
                                        : medium_.passage(segment, from, to);
      const double gain = std::exp(bond.log_gain);
      // A membrane lies on a site, with half its resistance in each of the site's bonds.
      if (i == 1) bond.resistance += jump * segment.membrane_resistance / 2;
      if (i == cells && (k + 1 < segments.size() || problem_.is_ring())) {
        bond.resistance += segments[(k + 1) % segments.size()].membrane_resistance / (2 * gain);
      }
      if (holds_start && from <= start && start <= to) {
        // A split by resistance keeps the odds of the walls, so no walker is put past a barrier.
        const double behind = (i == 1 ? jump * segment.membrane_resistance / 2 : 0) +
                              medium_.passage(segment, from, start).resistance;
        start_index_ = static_cast<double>(chain_.size() - 1) + behind / bond.resistance;
      }
      const double conductance = medium_.area((from + to) / 2) / bond.resistance;
      chain_.sites.back().right_rate = i == 1 ? jump * conductance : conductance;
      add_site(to, segment);
      chain_.sites.back().left_rate = conductance / gain;
    }
  }

  /// The paper lets walkers leave an interface at the rate (D₋ + D₊)/a². That is the same as
  /// giving the site the mean of w on its two sides, weighted by D. The balanced rule gives it the
  /// plain mean, which is what its two half cells hold in the continuum.
  void weigh_boundary_site(const Segment& before, const Segment& after) {
    Chain::Site& site = chain_.sites.back();
    const double jump = std::exp(after.log_jump);
    const double d_before = medium_.diffusivity(before, before.right);
    const double d_after = medium_.diffusivity(after, after.left);
    site.size *= problem_.mc1.interface_rule == InterfaceRule::balanced
                     ? (1 + jump) / 2
                     : (d_before + jump * d_after) / (d_before + d_after);
    site.decay_rate =
        std::lerp(site.decay_rate, medium_.layer_of(after).decay(after.left), jump / (1 + jump));
    site.on_interface = before.layer != after.layer;
    if (!site.on_interface) return;
    site.own_layer_share = 1 / (1 + jump);
    site.next_layer_share = jump / (1 + jump);
  }

  /// Makes one site of the two on the seam. It comes first, and has the last layer as its own.
  void close_ring() {
    Chain::Site seam = chain_.sites.back();
    chain_.sites.pop_back();
    check_ring_size(chain_, fmt::format("mc1.spacing = {}", spacing_));
    Chain::Site& first = chain_.sites.front();
    seam.position = first.position;
    seam.right_rate = first.right_rate;
    seam.start += first.start;
    first = seam;
    chain_.ring_length = problem_.right() - problem_.left();
  }

  void add_wall(std::size_t side) {
    Chain::Site& site = side == left_side ? chain_.sites.front() : chain_.sites.back();
    const double speed = is_aligned() ? std::max(0.0, medium_.wall_condition(side).reactivity)
                                      : step_off_speed(medium_, side, site.position, spacing_);
    (side == left_side ? site.left_rate : site.right_rate) = speed * medium_.area(site.position);
  }

  /// With aligned walls the site on an absorbing wall is the exit itself.
  void drop_absorbing_sites() {
    if (problem_.right_wall.is_absorbing()) chain_.sites.pop_back();
    if (problem_.left_wall.is_absorbing()) chain_.sites.erase(chain_.sites.begin());
    if (chain_.sites.empty()) {
      refuse("mc1.spacing = {} leaves no site between the walls; use a finer one", spacing_);
    }
  }

  void release() {
    auto& sites = chain_.sites;
    if (problem_.start.is_point()) {
      const double index =
          start_index_ - (is_aligned() && problem_.left_wall.is_absorbing() ? 1 : 0);
      if (index < -1e-9 || index > static_cast<double>(sites.size() - 1) * (1 + 1e-12) + 1e-9) {
        refuse(
            "start = {} is closer to an absorbing wall than the last site; use an mc1.spacing "
            "below {}",
            problem_.start.left, spacing_);
      }
      release_at(chain_, index);
      return;
    }
    double from = problem_.left();
    for (Chain::Site& site : sites) {
      const double to = &site == &sites.back() ? problem_.right() : site.position + spacing_ / 2;
      site.start = medium_.start_probability(from, to);
      from = to;
    }
  }

  const Medium& medium_;
  const Problem& problem_;
  double spacing_;
  Chain chain_;
  double start_index_ = 0;  ///< counted from the site on the left wall
};

}  // namespace

void Mc1Needs::include(const Medium& medium) {
  const Problem& problem = medium.problem();
  const double length = problem.right() - problem.left();
  const double cells = std::max({50.0, std::ceil(4 * total_forcing(medium)),
                                 std::ceil(length / inner_wall_spacing(problem)),
                                 2.0 * static_cast<double>(medium.segments().size())});
  check_site_count(cells, "the default mc1.spacing");
  limit_to(length / cells);
  for (const Segment& segment : medium.segments()) {
    if (segment.left > problem.left()) inner_boundaries_.insert(segment.left);
  }
}

std::vector<double> Mc1Needs::fixed_sites(const Problem& problem) const {
  std::vector<double> sites(inner_boundaries_.begin(), inner_boundaries_.end());
  if (!problem.left_wall.is_unbounded()) sites.insert(sites.begin(), problem.left());
  if (!problem.right_wall.is_unbounded()) sites.push_back(problem.right());
  if (sites.empty()) sites.push_back(problem.start.left);
  return sites;
}

double Mc1Needs::spacing(const Problem& problem) const {
  const std::vector<double> sites = fixed_sites(problem);
  const double start = problem.start.left;
  const double length =
      sites.size() > 1 ? sites.back() - sites.front() : std::abs(start - sites.front());
  if (length == 0) return widest_;
  check_site_count(length / widest_, "the default mc1.spacing");
  const auto fewest = static_cast<int>(std::ceil(length / widest_ * (1 - 1e-12)));
  const auto fits = [&](int cells) {
    return std::ranges::all_of(
        sites, [&](double x) { return is_on_site(x, sites.front(), length / cells); });
  };
  for (int cells = fewest; cells <= 4 * fewest; ++cells) {
    if (is_on_site(start, sites.front(), length / cells) && fits(cells)) return length / cells;
  }
  for (int cells = fewest; cells <= fewest + 10'000; ++cells) {
    if (fits(cells)) return length / cells;
  }
  refuse("no default mc1.spacing puts every interface on a site; give one, or use --model {}",
         problem.changes_in_time() ? "continuum" : "mc2");
}

Chain mc1_sites(const Medium& medium, double spacing) {
  check_has_lattice(medium);
  return Mc1Builder(medium, spacing).chain();
}

std::string mc1_setting(double spacing, double time_step) {
  return fmt::format("mc1.time_step = {} with mc1.spacing = {}", time_step, spacing);
}

Chain mc1_chain(const Problem& problem) {
  const Medium medium(problem);
  check_has_lattice(medium);
  Mc1Needs needs;
  if (!problem.mc1.spacing) needs.include(medium);
  const double spacing = problem.mc1.spacing ? *problem.mc1.spacing : needs.spacing(problem);
  Chain chain = mc1_sites(medium, spacing);
  chain.time_step = problem.mc1.time_step.value_or(default_mc1_time_step(fastest_rate(chain)));
  check_hop_probabilities(chain, mc1_setting(spacing, chain.time_step));
  return chain;
}

}  // namespace skewdiff
