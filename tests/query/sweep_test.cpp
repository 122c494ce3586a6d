#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

Table swept(const std::vector<double>& viscosities, const Options& options) {
  return sweep(
      {{"calculus", {0, 1}}, {"viscosity", viscosities}},
      [](std::span<const double> at, const Options& own) {
        return curves(paper_problem(at[0], 2, at[1]), {300, 3000}, own);
      },
      options);
}

TEST_CASE("a sweep joins its points in order, at any thread count") {
  const Table table = swept({4, 8, 16}, {.threads = 3});
  CHECK(table["calculus"] == std::vector<double>{0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1});
  CHECK(table["viscosity"] == std::vector<double>{4, 4, 8, 8, 16, 16, 4, 4, 8, 8, 16, 16});
  CHECK(table["flux_left"][9] == curves(paper_problem(1, 2, 8), {300, 3000})["flux_left"][1]);
  CHECK(to_csv(table) == to_csv(swept({4, 8, 16}, {.threads = 1})));
}

TEST_CASE("a sweep's error names its first bad point") {
  CHECK_THROWS_WITH(swept({4, -1, -2}, {.threads = 3}),
                    Contains("at calculus = 0, viscosity = -1"));
}

}  // namespace
}  // namespace skewdiff::testing
