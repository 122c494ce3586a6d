#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("an engine refuses by name what it cannot represent") {
  const auto refuses = [](const Problem& problem, Model model, const char* message) {
    CHECK_THROWS_WITH(summary(problem, {.model = model, .walkers = 10}), Contains(message));
  };
  Problem stepped = paper_problem(1, 2, 2);
  stepped.layers[1].potential = 1;
  refuses(paper_problem(1, 2, 8), Model::bd, "use --model continuum, mc1, mc2 or ld");
  refuses(paper_problem(0, 2, 8), Model::ld, "--model ld is isothermal");
  refuses(stepped, Model::bd, "in the potential at x = 0");
  refuses(interval_problem(1), Model::continuum, "layer.1.drift");
  refuses(paper_problem(0, 2, 8, Wall::reactive(1)), Model::bd, "reactive wall");
  for (const Model model : {Model::continuum, Model::bd, Model::ld})
    refuses(membrane_problem(), model, "membrane");
  refuses(closed(interval_problem()), Model::mc1, "would never end");
}

TEST_CASE("radial Brownian steps reach the centre") {
  // Free steps are exact at any length, so a few long ones show any fault.
  Problem problem{.alpha = 1,
                  .start = 0,
                  .layers = {{0, 10, 1}},
                  .left_wall = Wall::reflecting(),
                  .geometry = GENERATE(Geometry::cylinder, Geometry::sphere),
                  .bd = {.time_step = 0.25}};
  const Table places =
      sample(problem, {0.25, 1}, {.model = Model::bd, .walkers = 50'000, .seed = 1});
  CHECK(check(problem, places, {.significance = 1e-6}));
}

TEST_CASE("the Brownian step heeds a near wall and a small target") {
  Problem near{.alpha = 1, .start = 0.1, .layers = {{0, 1, 1}}};
  // An overshoot of 3 % of the distance moves a share by less than that.
  const Table exits = sample(near, {}, {.model = Model::bd, .walkers = 5000, .seed = 1});
  CHECK(exits.diagnostics.warnings.empty());
  CHECK(check(near, exits, {.significance = 1e-6, .allow = 0.03}));

  const Problem target{.alpha = 1,
                       .start = 2,
                       .layers = {{1, 100, 1}},
                       .geometry = Geometry::sphere,
                       .bd = {.time_step = 5}};
  const Summary coarse = summary(target, {.model = Model::bd, .walkers = 1000, .seed = 1});
  CHECK(coarse.left->probability > 0);
  CHECK_THAT(coarse.diagnostics.warnings.at(0), Contains("overshoot"));
}

TEST_CASE("a long Langevin step draws a warning") {
  Problem problem = paper_problem(1, 2, 8);
  problem.ld = {.time_step = 20, .mass = 400};
  const Summary result = summary(problem, {.model = Model::ld, .walkers = 10});
  REQUIRE(result.diagnostics.warnings.size() == 1);
  CHECK_THAT(result.diagnostics.warnings[0], Contains("relaxation time"));
}

TEST_CASE("until stops walkers, and times per layer add up") {
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::mc2, Model::bd);
  Problem problem = paper_problem(0, 2, 8);
  problem.bd.time_step = 20;
  const Table rows =
      sample(problem, {}, {.model = model, .walkers = 200, .seed = 1, .until = 2000});
  CHECK(std::ranges::count(rows["wall"], exit_wall::none) > 50);
  for (std::size_t i = 0; i < rows.rows(); ++i) {
    const double time = rows["time"][i];
    CHECK((rows["wall"][i] == exit_wall::none ? time == 2000 : time <= 2000));
    if (model == Model::continuum) continue;
    CHECK_THAT(rows["time_in_1"][i] + rows["time_in_2"][i], WithinRel(time, 1e-13));
  }
}

TEST_CASE("the progress callback can cancel a run that would take years") {
  struct Stop {};
  const Options options{.model = GENERATE(Model::continuum, Model::mc1, Model::bd),
                        .walkers = 1'000'000'000'000,
                        .until = 1e15,
                        .progress = [calls = 0](double) mutable {
                          if (++calls == 3) throw Stop();
                        }};
  CHECK_THROWS_AS(summary(closed(interval_problem()), options), Stop);
}

/// What a run announces before it begins. It is cancelled as soon as it has begun.
std::string notice_of(const Problem& problem, Options options) {
  struct Begun {};
  std::string notice;
  options.threads = 1;
  options.notice = [&](const std::string& text) { notice = text; };
  options.progress = [](double share) {
    if (!std::isnan(share)) throw Begun();
  };
  CHECK_THROWS_AS(summary(problem, options), Begun);
  return notice;
}

TEST_CASE("a run of hours says so before it begins, and no other does") {
  const Problem well{.alpha = 1,
                     .start = -1,
                     .layers = {{-2, 1, 1, 0, Profile::formula("20*(x^2 - 1)^2")}},
                     .left_wall = Wall::reflecting()};
  const Model model = GENERATE(Model::mc1, Model::mc2, Model::bd);
  CHECK_THAT(notice_of(well, {.model = model, .walkers = 10'000}),
             Contains("will take about") && Contains("--until"));
  CHECK(notice_of(well, {.model = model, .walkers = 1000, .until = 1}).empty());
  CHECK(notice_of(paper_problem(0, 2, 8), {.model = model, .walkers = 100'000}).empty());
  CHECK_THAT(notice_of(paper_problem(0, 2, 8), {.model = model, .walkers = 1'000'000'000'000}),
             Contains("will take about"));
}

TEST_CASE("a long mean time is no alarm where the waits are drawn") {
  const Model model = GENERATE(Model::continuum, Model::mc1);
  CHECK(notice_of(paper_problem(0.3, 2, 2e12), {.model = model, .walkers = 1'000'000}).empty());
}

}  // namespace
}  // namespace skewdiff::testing
