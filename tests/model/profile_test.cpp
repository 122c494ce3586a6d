#include <numbers>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("formulas have every digit of their constants") {
  CHECK(Profile::formula("pi")(0) == std::numbers::pi);
  CHECK(Profile::formula("_pi * x")(1) == std::numbers::pi);
  CHECK(Profile::formula("1 + 9*x")(2) == 19);
  CHECK(Profile::formula("-x^2")(3) == -9);
  CHECK(Profile::formula("2 * 3").is_constant());
}

TEST_CASE("formulas that would give a surprise are refused") {
  CHECK_THROWS_WITH(Profile::formula("1,5"), Contains("decimals with a point"));
  CHECK_THROWS_WITH(Profile::formula("x = 2"), Contains("assigns"));
  CHECK_THROWS_WITH(Profile::formula("2*y"), Contains("is unknown"));
  CHECK_THROWS_AS(Profile::formula(""), InputError);
}

TEST_CASE("formulas read as they are commonly written, or name the mend") {
  CHECK(Profile::formula("x**2")(3) == 9);
  CHECK(Profile::formula("-x**2")(3) == -9);
  CHECK(Profile::formula("2**x**2")(3) == 512);
  CHECK(Profile::formula("pow(x, 3)")(2) == 8);
  CHECK(Profile::formula("0.4 < x && x < 0.6")(0.7) == 0);
  for (const char* band : {"0.4 < x < 0.6", "0.6 >= x > 0.4", "0 < 0.8 < 2*x <= 1.2 ? 1 : 0",
                           "min(1, (0.4<(x)<0.6) + (2 < x < 3))"}) {
    const Profile profile = Profile::formula(band);
    CHECK(std::array{profile(0.3), profile(0.5), profile(0.7)} == std::array{0.0, 1.0, 0.0});
  }
  CHECK_THROWS_WITH(Profile::formula("0.4 < x > 0.6"), Contains("join them with &&"));
  CHECK_THROWS_WITH(Profile::formula("x > 0.4 and x < 0.6"), Contains("write && for and"));
  CHECK_THROWS_WITH(Profile::formula("2 if x > 0.5 else 1"), Contains("condition ? a : b"));
  CHECK_THROWS_WITH(Profile::formula("np.sin(x)"), Contains("drop np."));
  CHECK_THROWS_WITH(Profile::formula("sin x"), Contains("sin(...)"));
  CHECK_THROWS_WITH(Profile::formula("Exp(x)"), Contains("exp(...)"));
  CHECK_THROWS_WITH(Profile::formula("arctan(x)"), Contains("atan"));
  CHECK_THROWS_WITH(Profile::formula("2x"), Contains("2*x"));
  CHECK_THROWS_AS(Profile::formula("rnd()"), InputError);
}

TEST_CASE("a profile may depend on parameters and on the time") {
  const Profile wave = Profile::formula("A*sin(x - t)", {{"a", 2}});
  CHECK(wave(1, 0.25) == 2 * std::sin(0.75));
  CHECK(wave.at_time(0.25)(1) == wave(1, 0.25));
  CHECK(wave.history_at(1)(0.25) == wave(1, 0.25));
  CHECK((wave.depends_on_time() && !wave.at_time(0.25).depends_on_time()));
  CHECK(Profile::formula("2*a", {{"a", 2}}).is_constant());
  CHECK_THROWS_WITH(Profile::formula("widht", {{"width", 2}}), Contains(R"(did you mean "width")"));

  const Profile dose = Profile::time_table({0, 1, 1, 2}, {3, 3, 0, 1}, Interpolation::linear);
  CHECK((dose(7, 0.5) == 3 && dose(7, 1.5) == 0.5 && dose(7, 9) == 1));
  CHECK_FALSE(dose.depends_on_x());
}

TEST_CASE("a cubic table passes through its rows and stays between them") {
  Dice dice(GENERATE(range(0, 20)));
  std::vector<double> x{0};
  std::vector<double> y{1};
  for (int i = 0; i < 12; ++i) {
    x.push_back(x.back() + dice.log_between(1e-3, 1));
    y.push_back(dice.log_between(1e-6, 1));
  }
  const Profile profile = Profile::table(x, y);
  for (std::size_t i = 1; i < x.size(); ++i) {
    CHECK(profile(x[i]) == y[i]);
    const double between = profile(dice.between(x[i - 1], x[i]));
    CHECK(between >= std::min(y[i - 1], y[i]));
    CHECK(between <= std::max(y[i - 1], y[i]));
  }
}

TEST_CASE("tables converge at the order of their interpolation") {
  const auto [interpolation, order] = GENERATE(std::pair(Interpolation::linear, 2.0),
                                               std::pair(Interpolation::monotone_cubic, 3.0));
  const auto error = [kind = interpolation](std::size_t cells) {
    const std::vector<double> x = linear_grid(0, 1, cells + 1);
    std::vector<double> y(x.size());
    std::ranges::transform(x, y.begin(), [](double at) { return std::exp(at); });
    const Profile profile = Profile::table(x, y, kind);
    double worst = 0;
    for (const double at : linear_grid(0, 1, 2001)) {
      worst = std::max(worst, std::abs(profile(at) - std::exp(at)));
    }
    return worst;
  };
  CHECK_THAT(order_of(error(32), error(64)), WithinAbs(order, 0.1));
}

TEST_CASE("grids hold round values and refuse nonsense") {
  CHECK(parse_grid("log:1:1000:4") == std::vector<double>{1, 10, 100, 1000});
  CHECK(parse_grid("lin:-1:1:5") == std::vector<double>{-1, -0.5, 0, 0.5, 1});
  CHECK(parse_grid("100, 1500,3e4") == std::vector<double>{100, 1500, 30000});
  for (const char* text :
       {"", "1,,2", "log:0:1:5", "lin:0:1:2.5", "lin:0:1:1e9", "geo:1:2:3", "nan"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(parse_grid(text), InputError);
  }
}

}  // namespace
}  // namespace skewdiff::testing
