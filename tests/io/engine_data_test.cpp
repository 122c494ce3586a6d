#include <fmt/format.h>

#include "support/compare.hpp"
#include "support/scratch.hpp"

namespace skewdiff::testing {
namespace {

Table data_from(const std::string& bytes, const DataOptions& options = {},
                const Problem& problem = interval_problem()) {
  return load_data(Scratch().write("d.txt", bytes), problem, options);
}

Problem curved(Geometry geometry) {
  return {.alpha = 1,
          .start = 0,
          .layers = {{0, 100, 1}},
          .left_wall = Wall::reflecting(),
          .geometry = geometry};
}

TEST_CASE("walls may have any labels, and stopped walkers a code") {
  const std::string exits = "time,wall\n1.5,left\n2,right\n3,none\n";
  const ColumnMap names{{"time", "rt"}, {"wall", "r"}};
  const auto with = [&](ColumnMap labels) {
    labels.insert(names.begin(), names.end());
    return DataOptions{.map = labels, .until = 3};
  };
  CHECK(to_csv(data_from("rt,r\n1.5,0.0\n2,1.0\n-999,1.0\n",
                         with({{"left", "0"}, {"right", "1"}, {"none", "-999"}}))) == exits);
  CHECK(to_csv(data_from("rt,r\n1.5,Lower\n2,upper\n0,miss\n",
                         with({{"left", "lower"}, {"right", "upper"}, {"none", "miss"}}))) ==
        exits);
  CHECK(to_csv(data_from("rt,r\n1.5,-1\n2,1\nNaN,1\n", with({{"none", "nan"}}))) == exits);
  CHECK(to_csv(data_from("rt,r\n1.5,-1\n2,1\n7,1\n", with({}))) == exits);
  CHECK_THROWS_WITH(data_from("rt,r\n1,0\n2,-1\n", with({{"left", "0"}, {"right", "1"}})),
                    Contains("line 3"));
}

TEST_CASE("a refusal prints flags that would work") {
  CHECK_THROWS_WITH(data_from("time,wall\n1,upper\n2,lower\n"),
                    Contains("--map left=lower,right=upper"));
  CHECK_THROWS_WITH(data_from("time,wall\n1,0\n2,1\n3,0\n"), Contains("--map left=0,right=1"));
  CHECK_THROWS_WITH(data_from("time,wall\n1,1\n-999,1\n"), Contains("--map none=-999 --until T"));
  CHECK_THROWS_WITH(data_from("rt,response\n1,1\n2,1\n"), Contains("--map time=rt,wall=response"));
  CHECK_THROWS_WITH(data_from("steps,wall\n1,1\n2,1\n"), Contains("--time-scale"));
  CHECK_THROWS_WITH(data_from("x\n0.1\n0.2\n"), Contains("--at T"));
  CHECK_THROWS_WITH(data_from("time\n1\n2\n"), Contains("several ways"));
}

TEST_CASE("times need no wall where there is one way out") {
  Problem problem = interval_problem();
  problem.right_wall = Wall::reflecting();
  CHECK(to_csv(data_from("1.5\n3\n", {.until = 3}, problem)) == "time,wall\n1.5,left\n3,none\n");
}

TEST_CASE("three coordinates become the problem's one") {
  const std::string point = "t,x,y,z\n1,3,5,13\n";
  const DataOptions about{.center = {{0, 1, 1}}};
  CHECK(data_from(point, {.axis = "y", .center = about.center})["x"][0] == 4);
  CHECK(data_from(point, about, curved(Geometry::cylinder))["x"][0] == 5);
  CHECK(data_from(point, about, curved(Geometry::sphere))["x"][0] == 13);
  CHECK(data_from("t,x\n1,3\n", {}, curved(Geometry::sphere))["x"][0] == 3);
  CHECK_THROWS_WITH(data_from("t,x,y\n1,3,4\n", {}, curved(Geometry::sphere)),
                    Contains("none is z"));
}

TEST_CASE("a wide table has a walker in each column, and unused columns are named") {
  const std::string wide = "1 0.1 0.2\n2 0.3 nan\n";
  CHECK(data_from(wide, {.wide = true})["t"] == std::vector{1.0, 1.0, 2.0, 2.0});
  CHECK(data_from(wide, {.wide = true, .follows_walkers = true})["walker"] ==
        std::vector{1.0, 2.0, 1.0, 2.0});
  CHECK_THAT(data_from(wide, {.map = {{"t", "1"}, {"x", "2"}}}).diagnostics.warnings.at(0),
             Contains("unused") && Contains(": 3"));
}

TEST_CASE("rows are selected by a formula, and carry their conditions") {
  const std::string rows = "who,dose,time,wall\nann,1,1,L\nbob,2,2,R\nann,3,3,R\nann,4,9,R\n";
  const Table kept =
      data_from(rows, {.where = "who == \"ann\" && time < 5", .by = {{"start", "dose"}}});
  CHECK(kept["start"] == std::vector{1.0, 3.0});
  CHECK(kept.diagnostics.warnings.empty());
  CHECK_THROWS_WITH(data_from(rows, {.where = "dose = 1"}), Contains("=="));
  CHECK_THROWS_WITH(data_from(rows, {.where = "does > 1"}), Contains("no column \"does\""));
  CHECK_THROWS_WITH(data_from(rows, {.where = "dose > 7"}), Contains("keeps no row"));
}

TEST_CASE("every form of a LAMMPS coordinate gives the unwrapped length") {
  // The tilted box has the origin (1, 2, 3) and the edges (10, 0, 0), (2, 10, 0) and (0, −1, 10).
  const std::string upright = "pp pp pp\n1 11\n2 12\n3 13\n";
  const std::string tilted = "xy xz yz pp pp pp\n1 13 2\n1 12 0\n3 13 -1\n";
  const auto [box, atoms, x] = GENERATE_COPY(table<std::string, std::string, double>(
      {{upright, "x y z\n7 6 0 0", 6},
       {upright, "x xu\n7 6 26", 26},
       {upright, "x ix\n7 6 2", 26},
       {upright, "xs ix\n7 0.5 2", 26},
       {upright, "xsu\n7 2.5", 26},
       {tilted, "xs ys zs ix iy iz\n7 0.5 0.5 0.5 2 1 1", 29},
       {tilted, "x y z ix iy iz\n7 7 6.5 8 2 1 1", 29}}));
  const std::string dump = fmt::format(
      "ITEM: TIMESTEP\n200\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS {}ITEM: ATOMS id {}\n", box,
      atoms);
  const Table data = data_from(dump, {.takes_steps = true, .follows_walkers = true});
  CHECK(to_csv(data) == fmt::format("walker,t,x\n7,200,{}\n", x));
  CHECK_THROWS_WITH(data_from(dump), Contains("--time-scale"));
  CHECK_THROWS_WITH(data_from(dump + "ITEM: TIMESTEP\n", {.takes_steps = true}), Contains("ends"));
}

TEST_CASE("joined trajectories keep their walkers apart") {
  const Table part{.columns = {{"walker", {1, 2}}, {"t", {1, 1}}, {"x", {0, 0}}}};
  CHECK(join_data(
            {part, arrange_data(part, interval_problem(), {.follows_walkers = true})})["walker"] ==
        std::vector{1.0, 2.0, 3.0, 4.0});
  CHECK_THROWS_WITH(join_data({part, exit_samples({1}, {1})}), Contains("one kind"));
  CHECK(parse_wall(" R ") == exit_wall::right);
}

}  // namespace
}  // namespace skewdiff::testing
