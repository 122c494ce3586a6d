#include "solvers/elements/line_transform.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/elements/batch_kernels.hpp"
#include "solvers/elements/modes.hpp"
#include "solvers/elements/reader.hpp"
#include "solvers/inversion/wide_transform.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

class LineTransform final : public Transform, public WideTransform {
 public:
  LineTransform(const Line& line, const Request& request, const ExitChances& units)
      : line_(line),
        quantities_(request.quantities),
        units_(units),
        reader_(line, units),
        batch_reader_(make_batch_reader(line, quantities_, units)),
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
    const auto one_by_one = [&](std::size_t first, std::size_t count) {
      evaluate_with(reader_, nodes.subspan(first, count), outputs, &values[first], nodes.size(),
                    delay);
    };
    if (!batch_reader_ || delay != 0) {
      one_by_one(0, nodes.size());
      return;
    }
    // The last nodes lie farthest out, and the pieces that they need serve the others too.
    for (std::size_t first = nodes.size(); first > 0;) {
      const std::size_t count = std::min(first, batch_reader_->size());
      first -= count;
      if (!batch_reader_->evaluate(nodes.subspan(first, count), outputs, &values[first],
                                   nodes.size()))
        one_by_one(first, count);
    }
  }
  void evaluate(std::span<const Complex<DoubleDouble>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<DoubleDouble>> values, double delay) override {
    Reader<Complex<DoubleDouble>> reader(line_, units_);
    evaluate_with(reader, nodes, outputs, values.data(), nodes.size(), delay);
  }
  void evaluate(std::span<const Complex<Float57>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<Float57>> values, double delay) override {
    Reader<Complex<Float57>> reader(line_, units_);
    evaluate_with(reader, nodes, outputs, values.data(), nodes.size(), delay);
  }

  void log_magnitudes(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                      std::span<double> logs) override {
    std::vector<Complex<double>> values(logs.size());
    if (batch_reader_) evaluate(nodes, outputs, values, 0);
    reader_.prepare(quantities_, outputs);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      bool is_in_range = true;
      for (std::size_t i = k; i < logs.size(); i += nodes.size()) {
        is_in_range = is_in_range && std::isnormal(magnitude(values[i]));
        if (is_in_range) logs[i] = std::log(magnitude(values[i]));
      }
      if (is_in_range) continue;
      reader_.solve(nodes[k]);
      for (std::size_t i = 0; i < outputs.size(); ++i)
        logs[i * nodes.size() + k] = reader_.value(quantities_[outputs[i]]).log_magnitude();
    }
  }

  double cancelled(std::size_t output, double rate) override {
    reader_.prepare(quantities_, {&output, 1});
    reader_.solve({rate});
    return reader_.cancelled(quantities_[output]);
  }

 private:
  template <class Real>
  void evaluate_with(Reader<Complex<Real>>& reader, std::span<const Complex<Real>> nodes,
                     std::span<const std::size_t> outputs, Complex<Real>* values,
                     std::size_t stride, double delay) const {
    using Amplitude = Scaled<Complex<Real>>;
    reader.prepare(quantities_, outputs);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      reader.solve(nodes[k]);
      const Amplitude advance = delay == 0 ? Amplitude{} : Amplitude::exp(nodes[k] * Real(delay));
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        const Amplitude value = reader.value(quantities_[outputs[i]]);
        values[i * stride + k] = (delay == 0 ? value : value * advance).plain();
      }
    }
  }

  const Line& line_;
  const std::vector<Quantity>& quantities_;
  ExitChances units_;
  Reader<Complex<double>> reader_;
  std::unique_ptr<BatchReader> batch_reader_;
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
