#include <functional>
#include <map>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

/// Over 400 seeds, the share of 2σ intervals that hold the exact value is 0.9545 ± 0.0104. The
/// bound of 0.06 gives each column a false-alarm rate under 1e-6.
void check_coverage(const std::function<Table(Options)>& ask, Options options) {
  constexpr std::uint64_t seeds = 400;
  const Table exact = ask({.model = options.model, .clock = options.clock});
  std::map<std::string, double> covered;
  for (options.seed = 0; *options.seed < seeds; ++*options.seed) {
    const Table table = ask(options);
    for (const Column& column : table.columns) {
      if (!table.has(column.name + "_se")) continue;
      const double error = std::abs(column.values[0] - exact[column.name][0]);
      covered[column.name] += error <= 2 * table[column.name + "_se"][0] ? 1.0 / seeds : 0;
    }
  }
  REQUIRE(!covered.empty());
  for (const auto& [name, share] : covered) {
    INFO(name);
    CHECK(share > 0.9545 - 0.06);
    CHECK(share < 0.998);  // all 400 inside has the probability 8e-9
  }
}

Problem small_problem() {
  return {.alpha = 0.3,
          .start = 0,
          .layers = {{-3, 0, 0.25}, {0, 3, 0.1}},
          .mc1 = {.spacing = 1, .time_step = 1}};
}

TEST_CASE("the standard errors of a summary are calibrated") {
  const Options options =
      GENERATE(Options{.model = Model::mc1}, Options{.model = Model::mc1, .clock = Clock::mean},
               Options{.model = Model::mc1, .clock = Clock::continuous}, Options{});
  Options sampled = options;
  sampled.walkers = 5000;
  sampled.threads = 1;
  check_coverage([](const Options& own) { return to_table(summary(small_problem(), own)); },
                 sampled);
}

TEST_CASE("the standard errors of curves and densities are calibrated") {
  const Options options{
      .model = GENERATE(Model::mc1, Model::continuum), .walkers = 5000, .threads = 1};
  check_coverage([](const Options& own) { return curves(small_problem(), {20}, own); }, options);
  const auto x =
      options.model == Model::mc1 ? std::vector<double>{} : std::vector{GENERATE(0.0, 1.0)};
  check_coverage([&](const Options& own) { return density(small_problem(), {20}, x, own); },
                 options);
}

}  // namespace
}  // namespace skewdiff::testing
