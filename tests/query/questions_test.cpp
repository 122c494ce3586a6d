#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("rows come in the order of the times, repeats and zero included") {
  const Problem problem = paper_problem(0, 2, 8);
  const Options options{.model = GENERATE(Model::continuum, Model::mc1), .columns = {"survival"}};
  const std::vector<double> sorted = curves(problem, {300, 5000}, options)["survival"];
  const Table table = curves(problem, {5000, 0, 300, 5000}, options);
  CHECK(table.columns.size() == 2);
  CHECK(table["survival"] == std::vector{sorted[1], 1.0, sorted[0], sorted[1]});
}

TEST_CASE("the default times span the whole passage") {
  const Problem problem = random_problem(GENERATE(range(0, 30)));
  const std::vector<double> survival = curves(problem, {}, {.columns = {"survival"}})["survival"];
  CHECK(survival.front() > 0.99);
  CHECK((problem.is_closed() || survival.back() < 0.01));
}

TEST_CASE("options that contradict each other are refused") {
  const auto refuses = [](const Options& options, const char* message) {
    CHECK_THROWS_WITH(curves(paper_problem(0, 2, 8), {100}, options), Contains(message));
  };
  refuses({.model = Model::bd, .cells = 10}, "has a solver of its own");
  refuses({.model = Model::mc1, .method = Method::laplace}, "is for --model continuum");
  refuses({.method = Method::laplace, .integrator = Integrator::cvode}, "is for a chain");
  refuses({.model = Model::mc1, .integrator = Integrator::cvode}, "--clock continuous");
  refuses({.clock = Clock::continuous}, "is for --model mc1 or mc2");
  refuses({.model = Model::mc1, .clock = Clock::mean}, "use summary");
  refuses({.tolerance = 1e-6, .walkers = 10}, "--tol");
  refuses({.tolerance = 0}, "--tol 0");
  refuses({.seed = 1}, "needs --walkers");
  refuses({.columns = {"flux_lfet"}}, R"(did you mean "flux_left")");
}

TEST_CASE("a result past the limit is refused before any work") {
  CHECK_THROWS_WITH(
      density(interval_problem(), log_grid(1, 2, 100'000), linear_grid(-1, 1, 100'000)),
      Contains("past the limit"));
}

}  // namespace
}  // namespace skewdiff::testing
