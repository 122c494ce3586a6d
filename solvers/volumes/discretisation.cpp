#include "solvers/volumes/discretisation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>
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
  const Cell cell{left.capacity, right.capacity,
                  medium.area(middle) / (left.resistance + right.resistance / gain), gain};
  if (!std::isnormal(cell.conductance) || !std::isnormal(cell.conductance / gain) ||
      !std::isfinite(left.capacity + right.capacity)) {
    throw AccuracyError(fmt::format(
        "the drift or the potential is too strong for a cell of width {:.3g} in layer {}; "
        "ask for more --cells, or drop that flag",
        to - from, segment.layer + 1));
  }
  return cell;
}

/// A sliver between two nearly equal points cannot be cut, and has no error to speak of.
double parts_of(double from, double to, std::size_t parts) {
  const auto count = static_cast<double>(parts);
  return to - from < 1e-14 * count * std::abs(to) ? 1 : count;
}

/// The half of a cell from one of its ends to its middle.
Bond::End half_cell(const Medium& medium, const Segment& segment, double end, double middle,
                    double capacity, double centre) {
  const Layer& layer = medium.layer_of(segment);
  const auto [from, to] = std::minmax(end, middle);
  const auto amount = [&, from = from, to = to](const Profile& load) {
    const auto per_length = [&](double x) { return load(x) * medium.area(x); };
    return load.is_zero() ? 0 : piecewise_integral(per_length, segment.breaks, from, to);
  };
  return {.capacity = capacity,
          .counted = capacity,
          .decay = capacity * layer.decay(end),
          .initial = medium.problem().start.density ? medium.start_probability(from, to)
                                                    : amount(layer.initial),
          .source = amount(layer.source),
          .offset = end - centre};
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
      const double count = parts_of(nodes[i - 1], nodes[i], parts);
      const Cell repeated =
          cells_repeat ? integrate_cell(medium_, segment, 0, width / count) : Cell{};
      for (double part = 1; part <= count; ++part) {
        const double to = part == count ? nodes[i] : nodes[i - 1] + width * part / count;
        add_cell(cells_repeat ? repeated
                              : integrate_cell(medium_, segment, chain_.sites.back().position, to),
                 to, layer, std::exchange(entry, 1));
      }
    }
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

bool is_plain(const Problem& problem) {
  const auto is_surface = [](const Wall& wall) { return wall.kind == Wall::Kind::surface; };
  return problem.is_particle_problem() && !problem.has_decay() && is_surface(problem.left_wall) &&
         is_surface(problem.right_wall);
}

Line line_of_cells(const Medium& medium, const Mesh& mesh, std::size_t parts,
                   const LineNeeds& needs) {
  const auto nodes = [&](std::size_t k) {
    std::vector<double> all;
    for (std::size_t i = 1; i < mesh[k].size(); ++i) {
      const double count = parts_of(mesh[k][i - 1], mesh[k][i], parts);
      for (double part = 1; part <= count; ++part)
        all.push_back(std::lerp(mesh[k][i - 1], mesh[k][i], part / count));
    }
    return all;
  };
  const double centre = centre_of(medium);
  return lumped_line(medium, needs, nodes, [&](const Segment& segment, double from, double to) {
    const Cell cell = integrate_cell(medium, segment, from, to);
    const double middle = (from + to) / 2;
    return Bond{cell.conductance,
                cell.conductance / cell.gain,
                {half_cell(medium, segment, from, middle, cell.left_capacity, centre),
                 half_cell(medium, segment, to, middle, cell.right_capacity, centre)}};
  });
}

std::size_t most_cells(const Problem& problem) {
  return is_plain(problem) ? limits::sites : limits::sites / 25;
}

void judge_fixed_mesh(double error, const Request& request, std::vector<std::string>& warnings) {
  if (!(error < 1.3)) {
    throw AccuracyError(fmt::format(
        "--cells {} is too coarse for this problem: halving the cells changes every digit; "
        "ask for more, or drop that flag",
        *request.cells));
  }
  if (error > 0.05) {
    warnings.push_back(
        fmt::format("--cells {} leaves an error of about {:.0f} %", *request.cells, 100 * error));
  }
}

}  // namespace skewdiff
