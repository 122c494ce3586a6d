#include "solvers/line_curves.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/distinct_quantities.hpp"
#include "solvers/elements/line_transform.hpp"
#include "solvers/elements/medium_line.hpp"
#include "solvers/elements/modes.hpp"
#include "solvers/inversion/inversion.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

constexpr ExitChances whole_amounts{{{{1}}, {{1}}}};

/// The transforms of e^(rate · t) f(t). A ratio of two functions does not notice the factor, and at
/// the slowest rate it keeps them from dying out.
class UndampedTransform final : public Transform {
 public:
  UndampedTransform(Transform& inner, double rate) : inner_(inner), rate_(rate) {}

  Traits traits() const override { return inner_.traits(); }
  bool is_positive(std::size_t output) const override { return inner_.is_positive(output); }
  double cancelled(std::size_t output, double s) override {
    return inner_.cancelled(output, s - rate_);
  }
  bool dies_out(std::size_t /*output*/) const override { return false; }
  double decay_rate(double /*precision*/) const override { return 0; }

  void evaluate(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<double>> values, double /*delay*/) override {
    std::vector<Complex<double>> shifted(nodes.begin(), nodes.end());
    for (Complex<double>& node : shifted) node.re -= rate_;
    inner_.evaluate(shifted, outputs, values, 0);
  }

 private:
  Transform& inner_;
  double rate_;
};

/// The mass and its first two moments about the centre, each up to one factor at each time.
Estimates raw_moments(const Line& line, Request request, TypicalSizes& sizes, bool uses_saddles) {
  request.quantities = {{Kind::survival}, {Kind::mean_x}, {Kind::msd}};
  request.tails = request.stops_at_tolerance = false;
  request.uses_saddles = uses_saddles;
  request.tolerance = 1e-12;
  const auto transform = make_transform(line, request, whole_amounts);
  Estimates moments = invert(*transform, request, sizes);
  if (!transform->dies_out(0) || transform->traits().takes_delay) return moments;
  const double rate = transform->decay_rate(0.2 / request.times.back());
  const auto late = std::ranges::upper_bound(request.times, 2 / rate);
  const auto skipped = static_cast<std::size_t>(late - request.times.begin());
  request.times.erase(request.times.begin(), late);
  if (request.times.empty()) return moments;
  UndampedTransform undamped(*transform, rate);
  const Estimates later = invert(undamped, request, sizes);
  for (std::size_t j = 0; j < later.times; ++j) {
    if (!(later.errors[j] * std::abs(moments.values[skipped + j]) >
          moments.errors[skipped + j] * std::abs(later.values[j])))
      moments.copy_time(skipped + j, later, j);
  }
  return moments;
}

/// Fills one row with the mean, the variance or the mean square displacement.
void set_moment(Estimates& estimates, std::size_t row, Kind kind, const Estimates& raw,
                const Line& line, const Request& request) {
  const std::size_t times = raw.times;
  double peak = 0;
  double most = request.is_signed ? 0 : 1;  // matter
  for (std::size_t j = 0; j < times; ++j) {
    const double mass = raw.values[j];
    const auto share = [&](std::size_t k) { return raw.values[k * times + j] / mass; };
    const auto error = [&](std::size_t k) {
      return (raw.errors[k * times + j] + std::abs(share(k)) * raw.errors[j]) /
             std::max(std::abs(mass) - raw.errors[j], 0.0);
    };
    const std::size_t i = row * times + j;
    const double square = kind == Kind::variance_x ? share(1) * share(1) : 0;
    estimates.values[i] = kind == Kind::mean_x ? line.centre + share(1) : share(2) - square;
    estimates.errors[i] =
        kind == Kind::mean_x ? error(1) : error(2) + 2 * std::sqrt(square) * error(1);
    estimates.errors[i] += line.noise * std::abs(estimates.values[i]);
    if (estimates.errors[i] < 0.1 * std::abs(estimates.values[i]))
      peak = std::max(peak, std::abs(estimates.values[i]));
    if (request.is_signed) most = std::max(most, std::abs(mass));
  }
  for (std::size_t j = 0; j < times; ++j) {
    const std::size_t i = row * times + j;
    const bool is_nearly_empty = std::abs(raw.values[j]) + raw.errors[j] <= 1e-2 * most;
    if (estimates.errors[i] <= request.tolerance * peak || !is_nearly_empty ||
        raw.errors[j] < 1e-11 * std::abs(raw.values[j]))
      continue;
    estimates.leave_undefined({&i, 1});
  }
}

/// What a medium's supplies can bring about by a time, roughly.
struct Supply {
  double concentration = 0;
  double amount = 0;
};

Supply supply_by(const Medium& medium, double time, double volume) {
  Supply supply;
  for (const Segment& segment : medium.segments()) {
    const Layer& layer = medium.layer_of(segment);
    for (std::size_t i = 1; i < segment.breaks.size(); ++i) {
      double largest = 0;
      for (const double x : {segment.breaks[i - 1], segment.breaks[i]})
        largest = std::max({largest, std::abs(layer.initial(x)), std::abs(layer.source(x)) * time});
      supply.concentration = std::max(supply.concentration, largest);
      supply.amount += largest * medium.volume(segment.breaks[i - 1], segment.breaks[i]);
    }
  }
  const double left = medium.problem().left();
  const double right = medium.problem().right();
  for (const std::size_t side : both_sides) {
    const WallCondition wall = medium.wall_condition(side);
    const double x = side == left_side ? left : right;
    const double entered = std::abs(wall.inflow) * medium.area(x) * time;
    const double depth =
        std::sqrt(medium.diffusivity(medium.segments()[medium.segment_at(x)], x) * time);
    supply.concentration =
        std::max({supply.concentration, std::abs(wall.outside), entered / volume});
    supply.amount += entered + std::abs(wall.outside) * medium.volume(std::max(left, x - depth),
                                                                      std::min(right, x + depth));
  }
  return supply;
}

}  // namespace

Estimates invert_line(const Line& line, const Request& request, TypicalSizes& sizes) {
  // The transforms at a wall are conditional on leaving there, so that they stay in range however
  // rare that is, and flux and fpt share one.
  const bool asks_at_wall = std::ranges::any_of(request.quantities, &Quantity::is_at_wall);
  const ExitChances chances =
      request.is_signed || !asks_at_wall ? whole_amounts : exit_chances(line);
  const auto is_used = [&](std::size_t side) {
    return line.ends[side].is_open && !is_zero(chances[side].value);
  };
  const DistinctQuantities distinct(request, {is_used(left_side), is_used(right_side)},
                                    request.is_signed ? Kind::flux : Kind::fpt);
  TypicalSizes conditional_sizes([&] {
    TypicalSizes::Basis basis = sizes.basis();
    basis.probability = {1, 1};
    return basis;
  });
  const Estimates linear = distinct.request.quantities.empty()
                               ? Estimates(0, 0)
                               : invert(*make_transform(line, distinct.request, chances),
                                        distinct.request, conditional_sizes);

  Estimates estimates(request.quantities.size(), request.times.size());
  estimates.lacks_tails = linear.lacks_tails;
  for (std::size_t q = 0; q < distinct.rows.size(); ++q) {
    const Quantity& quantity = request.quantities[q];
    const bool is_joint = quantity.kind == Kind::flux || quantity.kind == Kind::absorbed;
    if (distinct.rows[q]) {
      estimates.copy_row(q, linear, *distinct.rows[q],
                         is_joint ? chances[quantity.index].plain().re : 1);
    }
    // Supplies of both signs may cancel anywhere.
    const bool may_cancel = line.has_negative_supply && distinct.rows[q];
    const double floor = may_cancel ? 16 * unit_roundoff<double> * sizes.of(quantity) : 0;
    for (std::size_t i = q * estimates.times;
         (may_cancel || line.noise > 0) && i < (q + 1) * estimates.times; ++i)
      estimates.errors[i] += floor + line.noise * std::abs(estimates.values[i]);
  }
  if (std::ranges::none_of(request.quantities, &Quantity::is_moment)) return estimates;
  // The shared contours are nearly always enough, and far cheaper than those through saddles.
  for (const bool uses_saddles : {false, true}) {
    const Estimates moments = raw_moments(line, request, conditional_sizes, uses_saddles);
    estimates.undefined.clear();
    for (std::size_t q = 0; q < request.quantities.size(); ++q) {
      if (request.quantities[q].is_moment())
        set_moment(estimates, q, request.quantities[q].kind, moments, line, request);
    }
    if (estimates.undefined.empty() && assess(estimates, request, sizes).error <= request.tolerance)
      break;
  }
  return estimates;
}

TypicalSizes::Basis size_basis(const Line& line, const Request& request, double length) {
  TypicalSizes::Basis basis{{1, 1}, request.times.back(), length};
  if (request.is_signed || line.is_closed() || line.is_ring) return basis;
  const ExitChances chances = exit_chances(line);
  basis.probability = {chances[left_side].plain().re, chances[right_side].plain().re};
  basis.duration = std::max(basis.duration, 1 / slowest_rate(line, {.relative = 0.3}));
  return basis;
}

TypicalSizes::Basis size_basis(const Line& line, const Request& request, const Medium& medium) {
  const Problem& problem = medium.problem();
  const double volume = medium.volume(problem.left(), problem.right());
  TypicalSizes::Basis basis =
      size_basis(line, request, request.per_volume ? volume : problem.right() - problem.left());
  const double centre = centre_of(medium);
  const Segment& central = medium.segments()[medium.segment_at(centre)];
  basis.spread = std::sqrt(medium.diffusivity(central, centre) * request.times.back());
  if (!request.is_signed) return basis;
  // A flux is as large as diffusion across the medium, or its first layer of spread, makes it.
  const double crossing = line.root_time * line.root_time;
  basis.duration = std::sqrt(crossing * std::min(crossing, request.times.front()));
  const Supply supply = supply_by(medium, std::min(request.times.back(), crossing), volume);
  basis.amount = volume * supply.concentration;
  // A vast medium is filled only in part, and its inner wall is far smaller than its mean area.
  if (supply.amount < basis.amount) basis.supplied = supply.amount / basis.amount;
  basis.probability[left_side] =
      medium.area(problem.left()) * (problem.right() - problem.left()) / volume;
  // A concentration is the amount over the volume, and a density that times the area where it is
  // wanted.
  double area = 0;
  for (const Point& point : request.points) area = std::max(area, medium.area(point.x));
  basis.length = request.per_volume || area == 0 ? volume : volume / area;
  return basis;
}

}  // namespace skewdiff
