#include "solvers/elements/line_transform.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <type_traits>

#include "solvers/elements/modes.hpp"
#include "solvers/elements/sweep.hpp"
#include "solvers/inversion/contour_kernels.hpp"
#include "solvers/inversion/wide_transform.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

/// Reads quantities off a sweep, and does only the work that those asked for need.
template <class Real>
class Reader {
 public:
  using Number = Complex<Real>;
  using Amplitude = Scaled<Number>;

  Reader(const Line& line, const ExitChances& units) : line_(line), sweep_(line) {
    for (const std::size_t side : both_sides)
      per_unit_[side] = {{Real(1) / Real(units[side].value.re)}, -units[side].exponent};
  }

  void prepare(std::span<const Quantity> quantities, std::span<const std::size_t> outputs) {
    wants_wall_ = {};
    wants_nodes_ = false;
    integrals_ = 0;
    for (const std::size_t output : outputs) {
      const Quantity& quantity = quantities[output];
      (quantity.is_at_wall() ? wants_wall_[quantity.index] : wants_nodes_) = true;
      if (quantity.is_at_wall() || quantity.kind == Kind::density ||
          quantity.kind == Kind::reservoir)
        continue;
      integrals_ = std::max<std::size_t>(integrals_, quantity.is_moment() ? 4 : 2);
    }
  }

  /// Solves at nodes[k]. Calls must take the nodes in turn, from the first.
  void solve(std::span<const Number> nodes, std::size_t k) {
    const Number s = sweep_variable(line_, nodes[k]);
    const Excitation<Number> at{s, {Real(1)}, reciprocal(s), integrals_};
    if constexpr (std::is_same_v<Real, double>) {
      if (k % nodes_per_block == 0) look_ahead(nodes.subspan(k));
      sweep_.excite(at, [&](std::size_t i, const Excitation<Number>& full, Response<Number>& out) {
        const Slab& slab = std::get<Slab>(line_.elements[i].body);
        if (slab.half_peclet != 0 || slab.decay != 0) return false;
        const Falloff<double> known = falloffs_[i][k % nodes_per_block];
        if (is_zero(known.root) || known.root.re > 200) return false;
        respond(slab, full, known.root, known.decay, out);
        return true;
      });
    } else {
      sweep_.excite(at);
    }
    // On the discrete clock what is present at a step has the factor z = e^(sτ), and what left in
    // it 1.
    present_ = s * Real(line_.time_step) + Real(1);
    accumulated_ = present_ * at.steady;
    for (const std::size_t side : both_sides) {
      if (wants_wall_[side]) outflow_[side] = sweep_.outflow_parts(side);
    }
    if (wants_nodes_) sweep_.spread();
    if (integrals_ > 0) integrate();
  }

  Amplitude value(const Quantity& quantity) const {
    const std::size_t i = quantity.index;
    switch (quantity.kind) {
      case Kind::flux:
      case Kind::fpt:
        return (outflow_[i][0] - outflow_[i][1]) * per_unit_[i];
      case Kind::absorbed:
        return (outflow_[i][0] - outflow_[i][1]) * per_unit_[i] * accumulated_;
      case Kind::mass:
        return masses_[i] * present_;
      case Kind::mass_on_interfaces:
        return on_interfaces_ * present_;
      case Kind::density:
        return sweep_.concentration(line_.probes[i].node) * Real(line_.probes[i].factor) * present_;
      case Kind::reservoir:
        return sweep_.concentration(i == left_side ? 0 : line_.elements.size()) *
               Real(1 / line_.ends[i].partition);
      case Kind::decayed:
        return totals_[decay_integral] * accumulated_;
      case Kind::mean_x:
        return totals_[first_moment] * present_;
      case Kind::variance_x:
      case Kind::msd:
        return totals_[second_moment] * present_;
      case Kind::survival:
      case Kind::total_mass:
        break;
    }
    return (totals_[mass_integral] + on_interfaces_) * present_;
  }

  /// The size of what the last subtraction behind a value took away.
  double cancelled(const Quantity& quantity) const {
    if (quantity.kind == Kind::mean_x) {
      return std::sqrt(magnitude(totals_[mass_integral].plain())) *
             std::sqrt(magnitude(totals_[second_moment].plain()));
    }
    if (!quantity.is_at_wall()) return 0;
    return magnitude(outflow_[quantity.index][1].plain()) *
           (quantity.kind == Kind::absorbed ? magnitude(accumulated_) : 1);
  }

 private:
  /// The roots and exponentials cost most, so they are taken for a vector of nodes at once.
  void look_ahead(std::span<const Number> nodes) {
    NodeBlock block;
    for (std::size_t k = 0; k < std::min(nodes.size(), nodes_per_block); ++k) {
      block.re[k] = nodes[k].re;
      block.im[k] = nodes[k].im;
    }
    for (std::size_t i = 0; i < line_.elements.size(); ++i) {
      const auto* slab = std::get_if<Slab>(&line_.elements[i].body);
      if (!slab || slab->half_peclet != 0) continue;
      falloffs_.resize(line_.elements.size());
      falloffs(block, slab->crossing_time, falloffs_[i]);
    }
  }

  void integrate() {
    masses_.assign(line_.layers, {});
    totals_ = {};
    on_interfaces_ = {};
    const auto pieces = sweep_.responses();
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      masses_[pieces[i].layer] = masses_[pieces[i].layer] + sweep_.integral(i, mass_integral);
      for (std::size_t which = line_.has_decay ? decay_integral : first_moment; which < integrals_;
           ++which)
        totals_[which] = totals_[which] + sweep_.integral(i, static_cast<Integral>(which));
    }
    for (const Amplitude& mass : masses_) totals_[mass_integral] = totals_[mass_integral] + mass;
    for (const std::size_t node : line_.on_interfaces)
      on_interfaces_ = on_interfaces_ + sweep_.concentration(node);
  }

  const Line& line_;
  Sweep<Number> sweep_;
  std::array<Amplitude, 2> per_unit_{};
  std::array<bool, 2> wants_wall_{};
  bool wants_nodes_ = false;
  std::size_t integrals_ = 0;
  std::vector<FalloffBlock> falloffs_;
  Number present_;
  Number accumulated_;
  std::array<std::array<Amplitude, 2>, 2> outflow_{};
  std::vector<Amplitude> masses_;
  std::array<Amplitude, 4> totals_{};
  Amplitude on_interfaces_{};
};

class LineTransform final : public Transform, public WideTransform {
 public:
  LineTransform(const Line& line, const Request& request, const ExitChances& units)
      : line_(line),
        quantities_(request.quantities),
        units_(units),
        reader_(line, units),
        circulates_(line.is_ring && affinity(line) != 0) {
    for (const Element& element : line.elements)
      smooth_ += std::holds_alternative<SmoothStretch>(element.body) ? 1 : 0;
  }

  Traits traits() const override {
    const auto elements = static_cast<double>(line_.elements.size());
    // Roundings add as a random walk. A smooth stretch is some ten pieces that each lose a digit.
    Traits traits{.rounding = 6 + 3 * std::sqrt(elements + 100 * smooth_),
                  .cost = 50 * elements + (line_.forcing > 200 ? 2e4 : 500) * smooth_,
                  .is_advective = line_.forcing > 20,
                  .has_complex_poles = circulates_,
                  .takes_delay = line_.forcing > 200};
    if (line_.time_step > 0) traits.highest_frequency = std::numbers::pi / 2 / line_.time_step;
    return traits;
  }

  bool is_positive(std::size_t output) const override {
    const Quantity& quantity = quantities_[output];
    return !line_.has_negative_supply && quantity.kind != Kind::mean_x &&
           !(quantity.is_at_wall() && line_.ends[quantity.index].supplies_matter());
  }

  bool dies_out(std::size_t output) const override {
    const Kind kind = quantities_[output].kind;
    return !line_.is_closed() && !line_.is_ring && !line_.has_steady_supply() &&
           kind != Kind::absorbed && kind != Kind::decayed;
  }

  double decay_rate(double precision) const override {
    if (line_.is_closed() || line_.is_ring) return 0;
    const double rate = slowest_rate(line_, {precision});
    const double step = line_.time_step;
    return step > 0 ? -std::log1p(-std::min(rate * step, 0.5)) / step : rate;
  }

  double curvature_around_poles(double apex, double depth, double lowest,
                                double highest) const override {
    return circulates_ ? enclosing_curvature(line_, apex, depth, lowest, highest) : highest;
  }

  /// Only closed forms can be had in more digits.
  WideTransform* wide() override {
    const auto is_slab = [](const Element& element) {
      return std::holds_alternative<Slab>(element.body);
    };
    return smooth_ == 0 && line_.forcing < 1e4 && std::ranges::any_of(line_.elements, is_slab)
               ? this
               : nullptr;
  }

  void evaluate(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<double>> values, double delay) override {
    evaluate_with(reader_, nodes, outputs, values, delay);
  }
  void evaluate(std::span<const Complex<DoubleDouble>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<DoubleDouble>> values, double delay) override {
    Reader<DoubleDouble> reader(line_, units_);
    evaluate_with(reader, nodes, outputs, values, delay);
  }
  void evaluate(std::span<const Complex<Float57>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<Float57>> values, double delay) override {
    Reader<Float57> reader(line_, units_);
    evaluate_with(reader, nodes, outputs, values, delay);
  }

  void log_magnitudes(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                      std::span<double> logs) override {
    reader_.prepare(quantities_, outputs);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      reader_.solve(nodes, k);
      for (std::size_t i = 0; i < outputs.size(); ++i)
        logs[i * nodes.size() + k] = reader_.value(quantities_[outputs[i]]).log_magnitude();
    }
  }

  double cancelled(std::size_t output, double rate) override {
    const Complex<double> s{rate};
    reader_.prepare(quantities_, {&output, 1});
    reader_.solve({&s, 1}, 0);
    return reader_.cancelled(quantities_[output]);
  }

 private:
  template <class Real>
  void evaluate_with(Reader<Real>& reader, std::span<const Complex<Real>> nodes,
                     std::span<const std::size_t> outputs, std::span<Complex<Real>> values,
                     double delay) const {
    using Amplitude = Scaled<Complex<Real>>;
    reader.prepare(quantities_, outputs);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      reader.solve(nodes, k);
      const Amplitude advance = delay == 0 ? Amplitude{} : Amplitude::exp(nodes[k] * Real(delay));
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        const Amplitude value = reader.value(quantities_[outputs[i]]);
        values[i * nodes.size() + k] = (delay == 0 ? value : value * advance).plain();
      }
    }
  }

  const Line& line_;
  const std::vector<Quantity>& quantities_;
  ExitChances units_;
  Reader<double> reader_;
  bool circulates_;
  double smooth_ = 0;  ///< how many elements are smooth stretches
};

template <class Number>
ExitChances chances_in(const Line& line) {
  Sweep<Number> sweep(line);
  sweep.excite({{}, Number{1}, {}});
  ExitChances chances{};
  for (const std::size_t side : both_sides) {
    if (!line.ends[side].is_held) continue;
    const Scaled<Number> chance = sweep.outflow(side).rescaled();
    chances[side] = {{real_part(chance.value)}, chance.exponent};
  }
  return chances;
}

}  // namespace

ExitChances exit_chances(const Line& line) {
  const std::array is_held{line.ends[left_side].is_held, line.ends[right_side].is_held};
  if (!line.has_decay && !(is_held[left_side] && is_held[right_side]))
    return {{{{is_held[left_side] ? 1.0 : 0.0}}, {{is_held[right_side] ? 1.0 : 0.0}}}};
  // Behind a high barrier the admittances at s = 0 need the range of a long double.
  return line.forcing > 300 ? chances_in<SecondOrder>(line) : chances_in<Complex<double>>(line);
}

std::unique_ptr<Transform> make_transform(const Line& line, const Request& request,
                                          const ExitChances& units) {
  return std::make_unique<LineTransform>(line, request, units);
}

}  // namespace skewdiff
