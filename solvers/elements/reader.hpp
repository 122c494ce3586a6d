#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "solvers/elements/line_transform.hpp"
#include "solvers/elements/modes.hpp"
#include "solvers/elements/sweep.hpp"

namespace skewdiff {

/// Reads quantities off a sweep, and does only the work that those asked for need.
template <class Number>
class Reader {
 public:
  using Real = Scalar<Number>;
  using Kind = Quantity::Kind;
  using Amplitude = Scaled<Number>;

  Reader(const Line& line, const ExitChances& units) : sweep_(line), line_(line) {
    for (const std::size_t side : both_sides) {
      per_unit_[side] = {Number{Real(1) / Real(units[side].value.re)}};
      if (const double exponent = units[side].exponent; exponent != 0)
        per_unit_[side] = per_unit_[side] * Amplitude::exp(Number{Real(-exponent)});
    }
  }

  void prepare(std::span<const Quantity> quantities, std::span<const std::size_t> outputs) {
    wants_wall_ = {};
    wants_nodes_ = false;
    integrals_ = 0;
    for (const std::size_t output : outputs) {
      const Quantity& quantity = quantities[output];
      (quantity.is_at_wall() ? wants_wall_[quantity.index] : wants_nodes_) = true;
      integrals_ = std::max(integrals_, integrals_for(quantity));
    }
  }

  void solve(const Number& node) {
    const Number s = sweep_variable(line_, node);
    const Excitation<Number> at{s, Number{Real(1)}, reciprocal(s), integrals_};
    sweep_.excite(at);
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

  Sweep<Number> sweep_;
  std::array<Amplitude, 2> per_unit_{};
  Number present_;
  Number accumulated_;
  std::array<std::array<Amplitude, 2>, 2> outflow_{};
  std::array<Amplitude, 4> totals_{};
  Amplitude on_interfaces_{};
  std::vector<Amplitude> masses_;
  const Line& line_;
  std::size_t integrals_ = 0;
  std::array<bool, 2> wants_wall_{};
  bool wants_nodes_ = false;
};

}  // namespace skewdiff
