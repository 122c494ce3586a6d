#include "solvers/elements/batch_kernels.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/elements/power_series.hpp"
#include "solvers/elements/reader.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/elements/batch_kernels.cpp"
#include <hwy/foreach_target.h>
// These must follow.
#include <hwy/highway.h>

#include "solvers/numerics/complex_batch.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE::vectors {

/// A piece's response to a batch takes up to 2.4 kB.
constexpr double most_batch_pieces = 8192;

// The sweep finds these three by the type of their numbers.

Scaled<ComplexBatch> if_smaller(const ComplexBatch& a, const ComplexBatch& b,
                                const Scaled<ComplexBatch>& first,
                                const Scaled<ComplexBatch>& second) {
  const auto is_smaller = hn::Lt(magnitudes(a), magnitudes(b));
  return {{hn::IfThenElse(is_smaller, first.value.re(), second.value.re()),
           hn::IfThenElse(is_smaller, first.value.im(), second.value.im())}};
}

void respond(const SmoothStretch& stretch, const Excitation<ComplexBatch>& at,
             ResponseList<ComplexBatch>& out) {
  const double square = hn::GetLane(hn::MaxOfLanes(Tag(), squared_moduli(at.s)));
  for (const PowerSeries* series : stretch.series_up_to(std::sqrt(square)))
    series->respond(at, out.add());
}

void respond(const Slab& slab, const Excitation<ComplexBatch>& at, Response<ComplexBatch>& out) {
  using namespace slab_forms;
  const ComplexBatch y = reduced_frequency(slab, at.s);
  out.load = {};
  if (slab.half_peclet == 0) {
    const ComplexBatch x = square_root(y);
    const Decay<ComplexBatch> fall = decay(x);
    out.port = two_port(slab, y, falloff_without_drift(x, fall));
    if (at.integrals == 0) return;
    const Scaled<ComplexBatch> mean{fall.lost / (x * (fall.left + 1))};  // tanh(x/2)/x
    set_masses(slab, mean, mean, out);
    return;
  }
  const Falloff<ComplexBatch> fall = falloff(slab, y);
  out.port = two_port(slab, y, fall);
  if (at.integrals == 0) return;
  // Each number may need another form of the means.
  std::array<ComplexBatch::Numbers, 2> means;
  for (std::size_t k = 0; k < ComplexBatch::size; ++k) {
    const auto own = plain_means(slab, y[k],
                                 {fall.x[k],
                                  {fall.exponents[0][k], fall.exponents[1][k]},
                                  {{{fall.falls[0].value[k]}, {fall.falls[1].value[k]}}},
                                  fall.round_trip_lost[k]});
    means[0][k] = own[0];
    means[1][k] = own[1];
  }
  set_masses<ComplexBatch>(slab, {ComplexBatch::of(means[0])}, {ComplexBatch::of(means[1])}, out);
}

class VectorReader final : public BatchReader {
 public:
  VectorReader(const Line& line, std::span<const Quantity> quantities, const ExitChances& units)
      : reader_(line, units), line_(line), quantities_(quantities) {}

  std::size_t size() const override { return ComplexBatch::size; }

  // Only inlining gives the sweep's templates this instruction set.
  HWY_FLATTEN bool evaluate(std::span<const Complex<double>> nodes,
                            std::span<const std::size_t> outputs, Complex<double>* values,
                            std::size_t stride) override {
    const ComplexBatch batch = ComplexBatch::of(nodes);
    if (pieces_at(magnitude(batch)) > most_batch_pieces) return false;
    reader_.prepare(quantities_, outputs);
    reader_.solve(batch);
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      const Quantity& quantity = quantities_[outputs[i]];
      const ComplexBatch value = reader_.value(quantity).plain();
      if (!is_within(value, 1e150) && !(is_zero(value) && is_always_zero(quantity))) return false;
      for (std::size_t k = 0; k < nodes.size(); ++k) values[i * stride + k] = value[k];
    }
    return true;
  }

 private:
  double pieces_at(double frequency) const {
    double pieces = 0;
    for (const Element& element : line_.elements) {
      const auto* stretch = std::get_if<SmoothStretch>(&element.body);
      pieces += stretch ? stretch->series_needed(frequency) : 1;
    }
    return pieces;
  }

  /// True for the density on a wall that absorbs, or at the centre of a sphere.
  bool is_always_zero(const Quantity& quantity) const {
    if (quantity.kind != Quantity::Kind::density) return false;
    const auto [node, factor] = line_.probes[quantity.index];
    const Termination& end = line_.ends[node == 0 ? left_side : right_side];
    const bool is_end = node == 0 || node == line_.elements.size();
    return factor == 0 || (is_end && end.is_held && end.concentration == 0);
  }

  Reader<ComplexBatch> reader_;
  const Line& line_;
  std::span<const Quantity> quantities_;
};

}  // namespace skewdiff::HWY_NAMESPACE::vectors

namespace skewdiff::HWY_NAMESPACE {

BatchReader* new_batch_reader(const Line& line, std::span<const Quantity> quantities,
                              const ExitChances& units) {
  return static_cast<double>(line.elements.size()) > vectors::most_batch_pieces
             ? nullptr
             : new vectors::VectorReader(line, quantities, units);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(new_batch_reader);

std::unique_ptr<BatchReader> make_batch_reader(const Line& line,
                                               std::span<const Quantity> quantities,
                                               const ExitChances& units) {
  // If w ranges over less than e^200 and no unit is under 1e-60, what underflows on the way leaves
  // a result under 1e-150, which shows.
  double range = line.forcing;
  for (const Element& element : line.elements)
    range += element.entry == 1 ? 0 : std::abs(std::log(element.entry));
  const auto is_ordinary = [&](std::size_t side) {
    return units[side].exponent == 0 &&
           (is_zero(units[side].value) || magnitude(units[side].value) > 1e-60);
  };
  if (range > 200 || !std::ranges::all_of(both_sides, is_ordinary)) return nullptr;
  return std::unique_ptr<BatchReader>(
      HWY_DYNAMIC_DISPATCH(new_batch_reader)(line, quantities, units));
}

}  // namespace skewdiff
#endif
