#include <cmath>
#include <numeric>

#include "solvers/elements/batch_kernels.hpp"
#include "solvers/elements/medium_line.hpp"
#include "solvers/inversion/wide_transform.hpp"
#include "support/instruction_sets.hpp"
#include "support/problems.hpp"

namespace skewdiff::testing {
namespace {

constexpr ExitChances plain_units{{{{1}}, {{1}}}};

/// The transforms at one node, in 31 digits if the medium has such a form.
std::vector<Complex<DoubleDouble>> single_values(Transform& transform, const Complex<double>& node,
                                                 std::span<const std::size_t> outputs) {
  std::vector<Complex<DoubleDouble>> values(outputs.size());
  if (WideTransform* wide = transform.wide()) {
    const Complex<DoubleDouble> s{node.re, node.im};
    wide->evaluate({&s, 1}, outputs, values, 0);
    return values;
  }
  std::vector<Complex<double>> plain(outputs.size());
  transform.evaluate({&node, 1}, outputs, plain, 1e-300);  // batches take no delay
  for (std::size_t i = 0; i < plain.size(); ++i) values[i] = {plain[i].re, plain[i].im};
  return values;
}

/// The largest relative difference between batches and single nodes, over nodes of
/// all sizes on both sides of the imaginary axis.
double batch_error(const Problem& problem, double highest_frequency) {
  const Medium medium(problem, {1});
  const Request request{.times = {1}, .quantities = curve_quantities(problem, {})};
  const Line line = exact_line(medium, needs_of(request));
  const auto batches = make_batch_reader(line, request.quantities, plain_units);
  REQUIRE(batches);
  const auto transform = make_transform(line, request, plain_units);
  std::vector<std::size_t> outputs(request.quantities.size());
  std::iota(outputs.begin(), outputs.end(), 0);
  Dice dice(1);
  double worst = 0;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<Complex<double>> nodes(1 + dice.below(batches->size()));
    for (Complex<double>& node : nodes) {
      const double angle = dice.between(-2.5, 2.5);
      node = Complex<double>{std::cos(angle), std::sin(angle)} *
             dice.log_between(1e-40, highest_frequency);
    }
    std::vector<Complex<double>> values(nodes.size() * outputs.size());
    REQUIRE(batches->evaluate(nodes, outputs, values.data(), nodes.size()));
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const auto singles = single_values(*transform, nodes[k], outputs);
      for (const std::size_t i : outputs) {
        const Complex<DoubleDouble>& right = singles[i];
        const Complex<double> value = values[i * nodes.size() + k];
        // An exponential inherits the rounding of its exponent.
        const double scale =
            magnitude(right) * (1 + line.root_time * std::sqrt(magnitude(nodes[k])));
        const double error = magnitude(Complex<DoubleDouble>{value.re, value.im} - right) / scale;
        worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
      }
    }
  }
  return worst;
}

TEST_CASE("batches of nodes agree with single ones on each instruction set") {
  const double drift = GENERATE(0.0, 0.3, -4.0);
  Problem problem{.alpha = 0.3, .start = 0.4, .layers = {{0, 1, 2, drift}, {1, 1.5, 0.1}}};
  on_each_instruction_set([&] {
    // Within the rounding that the error bounds allow a transform of three slabs.
    CHECK(batch_error(problem, 1e3) < 19 * unit_roundoff<double>);
  });
  problem.layers[1].diffusivity = Profile::formula("0.1 + x^2");
  // Here both sides have a smooth stretch's rounding.
  on_each_instruction_set(
      [&] { CHECK(batch_error(problem, 1e3) < 2 * 44 * unit_roundoff<double>); });
}

TEST_CASE("a batch that underflows is left to single nodes") {
  const Problem problem{.alpha = 0, .start = 0.5, .layers = {{0, 1, 1}}};
  const Medium medium(problem);
  const Request request{.times = {1}, .quantities = {{Quantity::Kind::flux}}};
  const Line line = exact_line(medium, needs_of(request));
  const Complex<double> node{1e6};  // the transform is e^(−500)
  const std::size_t output = 0;
  Complex<double> value;
  CHECK_FALSE(make_batch_reader(line, request.quantities, plain_units)
                  ->evaluate({&node, 1}, {&output, 1}, &value, 1));
}

}  // namespace
}  // namespace skewdiff::testing
