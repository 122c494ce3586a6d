#include "solvers/elements/medium_line.hpp"

#include <algorithm>
#include <numeric>

#include "model/breaks.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

bool has_negative_values(const Profile& profile, const Segment& segment) {
  if (profile.is_constant()) return profile(0) < 0;
  return breaks_of(profile, {segment.left, segment.right, Scale::relative, 64})->lowest < 0;
}

/// Lays out walls, membranes, jumps, the release and the probes, whatever the pieces are.
class LineBuilder {
 public:
  LineBuilder(const Medium& medium, const LineNeeds& needs, double first_position)
      : medium_(medium), problem_(medium.problem()), needs_(needs), positions_{first_position} {
    line_.layers = problem_.layers.size();
    line_.is_ring = problem_.is_ring();
    line_.has_decay = problem_.has_decay();
    if (needs.integrals > first_moment) line_.centre = centre_of(medium);
    line_.noise = medium.error(needs.earliest);
    line_.elements.reserve(medium.segments().size() + needs.points.size() + 4);
    positions_.reserve(line_.elements.capacity() + 1);
    add_wall(left_side);
  }

  Line& line() { return line_; }
  double position() const { return positions_.back(); }

  void begin(const Segment& segment) {
    layer_ = segment.layer;
    if (segment.membrane_resistance > 0) add_contact(1 / segment.membrane_resistance);
    entry_ = segment.log_jump == 0 ? 1 : std::exp(segment.log_jump);
    const Layer& layer = medium_.layer_of(segment);
    line_.has_sources = line_.has_sources || !layer.source.is_zero();
    line_.has_negative_supply = line_.has_negative_supply ||
                                has_negative_values(layer.initial, segment) ||
                                has_negative_values(layer.source, segment);
  }

  template <class Body>
  void add(Body body, double to) {
    line_.elements.push_back({std::move(body), layer_, std::exchange(entry_, 1)});
    positions_.push_back(to);
  }

  Line finish() && {
    last_ = line_.elements.size();
    add_wall(right_side);
    line_.ends[left_side].inlet = first_;
    line_.ends[right_side].inlet = last_;
    const Start& start = problem_.start;
    if (start.is_point()) line_.release = {node_at({start.left}), 1};
    if (start.density)
      line_.release = {first_, medium_.start_probability(problem_.left(), positions_.front())};
    for (const Point& point : needs_.points) line_.probes.push_back(probe(point));
    return std::move(line_);
  }

 private:
  void add_contact(double speed) {
    const double conductance = speed * medium_.area(position());
    add(Bond{conductance, conductance}, position());
  }

  /// The one place where a wall's condition becomes part of a line.
  void add_wall(std::size_t side) {
    const WallCondition wall = needs_.walls[side].value_or(medium_.wall_condition(side));
    const bool is_joined = wall.reactivity > 0;
    if (is_joined && std::isfinite(wall.reactivity)) add_contact(wall.reactivity);
    line_.ends[side] = {.is_open = is_joined || wall.inflow != 0,
                        .is_held = is_joined && wall.capacity == 0,
                        .concentration = wall.outside,
                        .capacity = is_joined ? wall.capacity : 0,
                        .inflow = wall.inflow * medium_.area(position()),
                        .partition = wall_at(problem_, side).partition};
    line_.has_negative_supply = line_.has_negative_supply || wall.outside < 0 || wall.inflow < 0;
    if (side == left_side) first_ = line_.elements.size();
  }

  /// A membrane has a node on each side, at one position.
  std::size_t node_at(const Point& point) const {
    const auto inside = std::span(positions_).subspan(first_, last_ - first_ + 1);
    const double x = std::max(point.x, inside.front());
    const auto found = point.from_left ? std::ranges::lower_bound(inside, x)
                                       : std::ranges::upper_bound(inside, x) - 1;
    return first_ + static_cast<std::size_t>(found - inside.begin());
  }

  NodeReading probe(Point point) const {
    double factor = needs_.per_volume ? 1 : medium_.area(point.x);
    for (const std::size_t side : both_sides) {
      const auto& cap = medium_.cap(side);
      const double wall = side == left_side ? problem_.left() : problem_.right();
      const double share = cap ? (point.x - wall) / (cap->inner_edge - wall) : HUGE_VAL;
      if (share > 1) continue;
      factor *= std::pow(share, cap->density_exponent);
      if (std::isinf(factor)) {
        refuse("--x {} is not allowed: the density is infinite at that wall, where D is 0",
               point.x);
      }
      point = {cap->inner_edge, side == right_side};
    }
    const std::size_t node = node_at(point);
    const bool is_past_jump = node < last_ && (!point.from_left || node == first_);
    return {node, factor * (is_past_jump ? line_.elements[node].entry : 1)};
  }

  const Medium& medium_;
  const Problem& problem_;
  const LineNeeds& needs_;
  Line line_;
  std::vector<double> positions_;  ///< of the nodes
  // The nodes just inside the two walls.
  std::size_t first_ = 0;
  std::size_t last_ = 0;
  std::size_t layer_ = 0;
  double entry_ = 1;
};

/// The start's ends and the points, in order.
std::vector<double> wanted_nodes(const Medium& medium, const LineNeeds& needs) {
  const Problem& problem = medium.problem();
  std::vector<double> places;
  places.reserve(needs.points.size() + 2);
  if (problem.start.is_given()) places = {problem.start.left, problem.start.right};
  for (const Point& point : needs.points) places.push_back(point.x);
  if (needs.integrals > first_moment) {
    // A piece's moments are exact to rounding of the largest (x − centre)² in it. Pieces that grow
    // from the first spread keep that near the size of the result.
    const double centre = centre_of(medium);
    const Segment& segment = medium.segments()[medium.segment_at(centre)];
    const double length = problem.right() - problem.left();
    const double spread = std::sqrt(medium.diffusivity(segment, centre) * needs.earliest);
    for (double offset = std::max(4 * spread, 1e-12 * length); offset < length; offset *= 4) {
      for (const double x : {centre - offset, centre + offset}) {
        if (x > problem.left() && x < problem.right()) places.push_back(x);
      }
    }
  }
  std::ranges::sort(places);
  return places;
}

/// The equation is singular at the centre of a cylinder or a sphere, so a core of radius r is left
/// out. That changes any result by r² over the square of the shortest length that matters.
double first_position(const Medium& medium, const LineNeeds& needs,
                      const std::vector<double>& places) {
  const Problem& problem = medium.problem();
  if (problem.geometry == Geometry::slab || problem.left() > 0) return problem.left();
  const Segment& core = medium.segments().front();
  double shortest =
      std::min(core.breaks[1], std::sqrt(medium.diffusivity(core, 0) * needs.earliest));
  shortest /= 1 + medium.peclet(core, 0, shortest);
  if (const auto next = std::ranges::upper_bound(places, 0.0); next != places.end())
    shortest = std::min(shortest, *next);
  return 3e-9 * shortest;
}

void add_exact_piece(LineBuilder& builder, const Medium& medium, const Segment& segment, double to,
                     std::size_t integrals) {
  const double from = builder.position();
  const Start& start = medium.problem().start;
  Line& line = builder.line();
  const SmoothRegion region{&medium, &segment,
                            start.density && from >= start.left && to <= start.right, line.centre};
  const Layer& layer = region.layer();
  if (segment.is_uniform && layer.decay.is_constant() &&
      medium.problem().geometry == Geometry::slab && !region.is_loaded() && integrals <= 2) {
    const double length = to - from;
    const double d = layer.diffusivity(from);
    const Slab slab{length, d / length, length * length / d, layer.drift(from) * length / d / 2,
                    layer.decay(from)};
    line.root_time += std::sqrt(slab.crossing_time);
    line.forcing += 2 * std::abs(slab.half_peclet);
    builder.add(slab, to);
  } else {
    SmoothStretch stretch(region, from, to, integrals);
    line.root_time += stretch.root_time();
    line.forcing += stretch.forcing();
    builder.add(std::move(stretch), to);
  }
}

}  // namespace

LineNeeds needs_of(const Request& request) {
  LineNeeds needs{request.points, request.per_volume, 0, request.times.front()};
  for (const Quantity& quantity : request.quantities)
    needs.integrals = std::max(needs.integrals, integrals_for(quantity));
  return needs;
}

double centre_of(const Medium& medium) {
  const Start& start = medium.problem().start;
  if (start.is_given()) return std::midpoint(start.left, start.right);
  double amount = 0;
  double moment = 0;
  for (const Segment& segment : medium.segments()) {
    const Layer& layer = medium.layer_of(segment);
    const Profile& load = layer.initial.is_zero() ? layer.source : layer.initial;
    if (load.is_zero()) continue;
    const auto weight = [&](double x) { return std::abs(load(x)) * medium.area(x); };
    amount += piecewise_integral(weight, segment.breaks, segment.left, segment.right);
    moment += piecewise_integral([&](double x) { return x * weight(x); }, segment.breaks,
                                 segment.left, segment.right);
  }
  if (amount > 0)
    return std::clamp(moment / amount, medium.problem().left(), medium.problem().right());
  for (const std::size_t side : both_sides) {
    if (wall_at(medium.problem(), side).supplies_matter())
      return side == left_side ? medium.problem().left() : medium.problem().right();
  }
  const std::vector<double> landmarks = landmarks_of(medium.original());
  return std::midpoint(landmarks.front(), landmarks.back());
}

Line exact_line(const Medium& medium, const LineNeeds& needs) {
  const std::vector<double> places = wanted_nodes(medium, needs);
  const std::size_t integrals =
      std::max<std::size_t>(needs.integrals, medium.problem().is_ring() ? 2 : 0);
  LineBuilder builder(medium, needs, first_position(medium, needs, places));
  auto place = places.begin();
  for (const Segment& segment : medium.segments()) {
    builder.begin(segment);
    for (; place != places.end() && *place < segment.right; ++place) {
      if (*place > builder.position()) add_exact_piece(builder, medium, segment, *place, integrals);
    }
    add_exact_piece(builder, medium, segment, segment.right, integrals);
  }
  return std::move(builder).finish();
}

Line lumped_line(const Medium& medium, const LineNeeds& needs,
                 const std::function<std::vector<double>(std::size_t segment)>& nodes,
                 const std::function<Bond(const Segment&, double from, double to)>& cell) {
  LineBuilder builder(medium, needs, medium.problem().left());
  for (std::size_t k = 0; k < medium.segments().size(); ++k) {
    const Segment& segment = medium.segments()[k];
    builder.begin(segment);
    for (const double to : nodes(k)) {
      if (to > builder.position()) builder.add(cell(segment, builder.position(), to), to);
    }
    builder.line().root_time += medium.root_time(segment, segment.left, segment.right);
  }
  builder.line().forcing = total_forcing(medium);
  return std::move(builder).finish();
}

}  // namespace skewdiff
