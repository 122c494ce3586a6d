#include <catch2/catch.hpp>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "support/problems.hpp"

using namespace skewdiff;
using Catch::Contains;
using Catch::WithinAbs;
using Catch::WithinRel;
using testing::paper_problem;

TEST_CASE("MC I has the paper's probabilities") {
  const double alpha = GENERATE(0.0, 0.3, 0.5, 1.0);
  const Chain chain = mc1_chain(paper_problem(alpha, 2, 8));
  REQUIRE(chain.size() == 51);
  CHECK(chain.sites[0].left_rate == 0.25);
  CHECK(chain.sites[24].right_rate == 0.25);
  CHECK_THAT(chain.sites[26].left_rate, WithinRel(1.0 / 16, 1e-15));
  const double moves = (2.0 + 8.0) / (2 * 2 * 8);
  const double left_share = std::pow(8, alpha) / (std::pow(2, alpha) + std::pow(8, alpha));
  CHECK_THAT(chain.sites[25].left_rate, WithinRel(moves * left_share, 1e-14));
  CHECK_THAT(chain.sites[25].right_rate, WithinRel(moves * (1 - left_share), 1e-14));
  CHECK(chain.sites[25].start == 1);
}

TEST_CASE("MC II has the paper's sites and probabilities") {
  const double alpha = GENERATE(0.0, 0.5, 0.8, 1.0);
  const Chain chain = mc2_chain(paper_problem(alpha, 2, 8));
  REQUIRE(chain.size() == 75);
  CHECK_THAT(chain.sites[24].position, WithinAbs(-0.5, 1e-13));
  CHECK_THAT(chain.sites[25].position, WithinAbs(0.25, 1e-13));
  const auto sixths = [&](double rate) { return 6 * rate * chain.time_step; };
  CHECK_THAT(sixths(chain.sites[0].left_rate), WithinRel(1.0, 1e-13));
  CHECK_THAT(sixths(chain.sites[24].right_rate),
             WithinRel(std::min(1.0, std::pow(4, 0.5 - alpha)), 1e-13));
  CHECK_THAT(sixths(chain.sites[25].left_rate),
             WithinRel(std::min(1.0, std::pow(4, alpha - 0.5)), 1e-13));
  CHECK_THAT(chain.sites[24].start, WithinRel(0.5, 1e-13));
  CHECK_THAT(chain.sites[25].start, WithinRel(0.5, 1e-13));
}

TEST_CASE("the default lattices of the paper's problem are the paper's, in any units") {
  const double metre = GENERATE(1.0, 1e-9);
  const double second = GENERATE(1.0, 1e-12);
  const double unit = metre * metre / second;
  const Problem problem{
      .alpha = 0, .start = 0, .layers = {{-25 * metre, 0, unit / 4}, {0, 25 * metre, unit / 16}}};
  CHECK(mc1_chain(problem).size() == 51);
  CHECK_THAT(mc1_chain(problem).time_step, WithinRel(second, 1e-13));
  CHECK(mc2_chain(problem).size() == 75);
  CHECK_THAT(mc2_chain(problem).time_step, WithinRel(second * 2 / 3, 1e-13));
}

TEST_CASE("a closed lattice conserves probability") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  Problem problem = testing::membrane_problem();
  problem.left_wall = problem.right_wall = Wall::reflecting();
  const Tridiagonal p = transition_matrix(lattice_chain(problem, model));
  for (std::size_t i = 0; i < p.diagonal.size(); ++i) {
    const double sum =
        p.diagonal[i] + (i > 0 ? p.upper[i - 1] : 0) + (i < p.lower.size() ? p.lower[i] : 0);
    CHECK_THAT(sum, WithinAbs(1, 1e-15));
  }
}

TEST_CASE("hops obey detailed balance for the continuum's equilibrium") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  const Problem problem{
      .alpha = 0.3,
      .start = 0.5,
      .layers = {{0, 1, Profile::formula("1 + 9*x"), 0, Profile::formula("3*sin(5*x)")}}};
  const auto weight = [](const Chain::Site& site) {
    return site.size * std::pow(1 + 9 * site.position, -0.7) *
           std::exp(-3 * std::sin(5 * site.position));
  };
  const auto sites = lattice_chain(problem, model).sites;
  for (std::size_t i = 1; i < sites.size(); ++i) {
    CHECK_THAT(weight(sites[i - 1]) * sites[i - 1].right_rate,
               WithinRel(weight(sites[i]) * sites[i].left_rate, 1e-12));
  }
}

TEST_CASE("a jump in a formula or a table gives the lattice of two layers") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  const auto formula = [](const char* text) { return Profile::formula(text); };
  Problem two{.alpha = 0.3,
              .start = 10.59,
              .layers = {{10, 10.6, 2, 0.5, 0, 0.1}, {10.6, 11, formula("x - 10.3"), -1, 1.5, 3}}};
  two.mc1.interface_rule = GENERATE(InterfaceRule::paper, InterfaceRule::balanced);
  Problem one = two;
  one.layers = {{10, 11, formula("x <= 10.6 ? 2 : x - 10.3"), formula("x < 10.6 ? 0.5 : -1"),
                 Profile::table({10, 10.6, 10.6, 11}, {0, 0, 1.5, 1.5}),
                 formula("x > 10.6 ? 3 : 0.1")}};
  const Chain expected = lattice_chain(two, model);
  const Chain found = lattice_chain(one, model);
  REQUIRE(found.size() == expected.size());
  CHECK_THAT(found.time_step, WithinRel(expected.time_step, 1e-10));
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const auto field :
         {&Chain::Site::position, &Chain::Site::size, &Chain::Site::left_rate,
          &Chain::Site::right_rate, &Chain::Site::decay_rate, &Chain::Site::start}) {
      CHECK_THAT(found.sites[i].*field, WithinRel(expected.sites[i].*field, 1e-9));
    }
  }
}

TEST_CASE("a ring's lattice does not depend on where the ring is cut open") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  const auto ring = [](double start, std::vector<Layer> layers, double membrane) {
    return Problem{.alpha = 0.3,
                   .start = start,
                   .layers = std::move(layers),
                   .left_wall = Wall::periodic(),
                   .right_wall = Wall::periodic(),
                   .membranes = {{membrane, 2}},
                   .mc1 = {.spacing = 0.125},
                   .mc2 = {.time_step = 1e-3}};
  };
  const double offset = GENERATE(0.01, 1.49);
  const Chain a =
      lattice_chain(ring(5 + offset, {{5, 6, 1, 0.4, 0, 1}, {6, 6.5, 0.3, 0, -1, 2}}, 5.5), model);
  const Chain b = lattice_chain(ring(offset < 1 ? 5 + offset : 3.5 + offset,
                                     {{4.5, 5, 0.3, 0, -1, 2}, {5, 6, 1, 0.4, 0, 1}}, 5.5),
                                model);
  REQUIRE(a.size() == b.size());
  CHECK(a.ring_length == 1.5);
  const auto shift = static_cast<std::size_t>(
      std::ranges::count_if(b.sites, [](const Chain::Site& site) { return site.position < 5; }));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (const auto field : {&Chain::Site::size, &Chain::Site::left_rate, &Chain::Site::right_rate,
                             &Chain::Site::decay_rate, &Chain::Site::start}) {
      CHECK_THAT(a.sites[i].*field, WithinRel(b.sites[(i + shift) % b.size()].*field, 1e-10));
    }
  }
  const Tridiagonal q = generator(a);
  CHECK_THAT(q.diagonal[0] + q.lower[0] + q.last_row_start,
             WithinRel(-a.sites[0].decay_rate, 1e-10));
}

TEST_CASE("a site is left by hops and by decay, and a ring's last layer is followed by its first") {
  const Chain::Site site{.left_rate = 1, .right_rate = 2, .layer = 1, .decay_rate = 4};
  CHECK(site.leaving_rate() == 7);
  CHECK(Chain{.layers = 3}.next_layer(site) == 2);
  CHECK(Chain{.layers = 2}.next_layer(site) == 0);
}

TEST_CASE("a start between sites keeps its mean") {
  Problem problem = paper_problem(0, 2, 8);
  problem.start = -3.3;
  for (const Model model : {Model::mc1, Model::mc2}) {
    double mean = 0;
    for (const auto& site : lattice_chain(problem, model).sites) mean += site.start * site.position;
    CHECK_THAT(mean, WithinAbs(-3.3, 1e-12));
  }
}

TEST_CASE("lattices that cannot be built are refused") {
  Problem problem = paper_problem(0, 0.5, 8);
  CHECK_THROWS_WITH(mc1_chain(problem), Contains("mc1.time_step = 1") && Contains("at most 1"));
  problem.mc1.spacing = 2;
  CHECK_THROWS_WITH(mc1_chain(problem), Contains("interface at x = 0 between sites"));
  problem.mc1.spacing = 1e-9;
  CHECK_THROWS_WITH(mc1_chain(problem), Contains("sites; allowed"));
  problem.mc2.time_step = 1e6;
  CHECK_THROWS_WITH(mc2_chain(problem), Contains("no site in layer.1"));
}

TEST_CASE("a time means the step that it has reached, rounding aside") {
  CHECK(step_at(0.3, 0.1) == 3);
  CHECK(step_at(1000, 0.6666666666666667) == 1500);
  CHECK(step_at(2.999, 1) == 2);
  CHECK(step_at(1e12 + 0.75, 1) == 1e12);
}
