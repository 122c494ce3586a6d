#include "solvers/volumes/discretisation.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace skewdiff {
namespace {

/// The integrals over one cell, each relative to w at the nearer end.
struct Cell {
  double left_capacity;
  double right_capacity;
  double conductance;  ///< relative to w at the left end
  double gain;         ///< w(right)/w(left)
};

Cell integrate_cell(const Medium& medium, const Segment& segment, double from, double to) {
  const double middle = (from + to) / 2;
  const Passage left = medium.passage(segment, from, middle);
  const Passage right = medium.passage(segment, to, middle);
  const double gain =
      left.log_gain == right.log_gain ? 1 : std::exp(left.log_gain - right.log_gain);
  return {left.capacity, right.capacity,
          medium.area(middle) / (left.resistance + right.resistance / gain), gain};
}

// Until the end a site's rates hold conductances, and its two shares hold capacities. All are
// relative to w at the site, on a boundary w just left of it.
class Builder {
 public:
  Builder(const Medium& medium, const Mesh& mesh, std::size_t parts)
      : medium_(medium), problem_(medium.problem()) {
    chain_.layers = problem_.layers.size();
    chain_.sites.reserve(cell_count(mesh) * parts + mesh.size() + 1);
    chain_.sites.push_back({.position = problem_.left(), .own_layer_share = 0});
    for (std::size_t k = 0; k < mesh.size(); ++k) add_segment(medium.segments()[k], mesh[k], parts);
    if (problem_.start.is_point()) site_at({problem_.start.left})->start = 1;
  }

  /// ρ = area · w · p/capacity.
  Probe probe(const Point& point) {
    const auto site = site_at(point);
    const bool is_absorbed = (point.x == problem_.left() && problem_.left_wall.is_absorbing()) ||
                             (point.x == problem_.right() && problem_.right_wall.is_absorbing());
    if (is_absorbed) return {};
    const Segment& segment = medium_.segments()[medium_.segment_at(point.x)];
    const double jump =
        point.x == segment.left && !point.from_left ? std::exp(segment.log_jump) : 1;
    const auto index = static_cast<std::size_t>(site - chain_.sites.begin());
    return {index - (problem_.left_wall.is_absorbing() ? 1 : 0),
            medium_.area(point.x) * jump / (site->own_layer_share + site->next_layer_share)};
  }

  Chain chain() && {
    auto& sites = chain_.sites;
    sites.front().left_rate = problem_.left_wall.reactivity * medium_.area(problem_.left());
    sites.back().right_rate = problem_.right_wall.reactivity * medium_.area(problem_.right());
    for (Chain::Site& site : sites) {
      const double inverse_capacity = 1 / (site.own_layer_share + site.next_layer_share);
      site.left_rate *= inverse_capacity;
      site.right_rate *= inverse_capacity;
      site.own_layer_share =
          site.next_layer_share > 0 ? site.own_layer_share * inverse_capacity : 1;
      site.next_layer_share *= inverse_capacity;
    }
    if (problem_.right_wall.is_absorbing()) {
      chain_.absorbed_at_start[right_side] = sites.back().start;
      sites.pop_back();
    }
    if (problem_.left_wall.is_absorbing()) {
      chain_.absorbed_at_start[left_side] = sites.front().start;
      sites.erase(sites.begin());
    }
    return std::move(chain_);
  }

 private:
  /// A membrane has a site on each side, at one position.
  std::vector<Chain::Site>::iterator site_at(const Point& point) {
    return point.from_left
               ? std::ranges::lower_bound(chain_.sites, point.x, {}, &Chain::Site::position)
               : std::ranges::upper_bound(chain_.sites, point.x, {}, &Chain::Site::position) - 1;
  }

  void add_segment(const Segment& segment, const std::vector<double>& nodes, std::size_t parts) {
    const auto layer = static_cast<std::uint32_t>(segment.layer);
    if (segment.membrane_resistance > 0) {
      const double conductance = medium_.area(segment.left) / segment.membrane_resistance;
      chain_.sites.back().right_rate = conductance;
      chain_.sites.push_back({.position = segment.left,
                              .left_rate = conductance,
                              .own_layer_share = 0,
                              .layer = layer});
    }
    double entry = segment.log_jump == 0 ? 1 : std::exp(segment.log_jump);
    const bool cells_repeat = segment.is_uniform && problem_.geometry == Geometry::slab;
    for (std::size_t i = 1; i < nodes.size(); ++i) {
      const double width = nodes[i] - nodes[i - 1];
      // A sliver between two nearly equal points cannot be cut, and has no error to speak of.
      const bool is_sliver = width < 1e-13 * static_cast<double>(parts) * std::abs(nodes[i]);
      const auto count = static_cast<double>(is_sliver ? 1 : parts);
      const Cell repeated = cells_repeat || is_sliver
                                ? sliver_or_repeat(segment, nodes[i - 1], width / count)
                                : Cell{};
      for (double part = 1; part <= count; ++part) {
        const double to = part == count ? nodes[i] : nodes[i - 1] + width * part / count;
        add_cell(cells_repeat || is_sliver
                     ? repeated
                     : integrate_cell(medium_, segment, chain_.sites.back().position, to),
                 to, layer, std::exchange(entry, 1));
      }
    }
  }

  /// A cell whose integrals need not be taken at its own place.
  Cell sliver_or_repeat(const Segment& segment, double at, double width) const {
    if (segment.is_uniform && problem_.geometry == Geometry::slab)
      return integrate_cell(medium_, segment, 0, width);
    const double area = medium_.area(at);
    return {area * width / 2, area * width / 2, area * medium_.diffusivity(segment, at) / width, 1};
  }

  void add_cell(const Cell& cell, double to, std::uint32_t layer, double entry) {
    Chain::Site& left = chain_.sites.back();
    const double half = (to - left.position) / 2;
    left.right_rate = entry * cell.conductance;
    (left.layer == layer ? left.own_layer_share : left.next_layer_share) +=
        entry * cell.left_capacity;
    left.size += half;
    Chain::Site right{.position = to,
                      .size = half,
                      .left_rate = cell.conductance / cell.gain,
                      .own_layer_share = cell.right_capacity,
                      .layer = layer};
    if (!problem_.start.is_point()) {
      left.start += medium_.start_probability(left.position, left.position + half);
      right.start = medium_.start_probability(left.position + half, to);
    }
    chain_.sites.push_back(right);
  }

  const Medium& medium_;
  const Problem& problem_;
  Chain chain_;
};

}  // namespace

Discretisation discretise(const Medium& medium, const Mesh& mesh, std::size_t parts,
                          std::span<const Point> points) {
  Builder builder(medium, mesh, parts);
  std::vector<Probe> probes;
  probes.reserve(points.size());
  for (const Point& point : points) probes.push_back(builder.probe(point));
  return {std::move(builder).chain(), std::move(probes)};
}

}  // namespace skewdiff
