#include "support/compare.hpp"
#include "support/scratch.hpp"

namespace skewdiff::testing {
namespace {

constexpr std::string_view two_fluids = R"(calculus = "ito"
start = 0
[walls]
left = "absorbing"
right = { reactivity = 0.7 }
[[layer]]
x = [-25, 0]
viscosity = 2
[[layer]]
x = [0, 25]
diffusivity = "1 + x/25"
)";

Problem changed(std::string_view key, std::string_view value) {
  ProblemFile file = ProblemFile::parse(two_fluids);
  file.set(key, value);
  return file.problem();
}

TEST_CASE("a problem file is read, and survives a trip through JSON") {
  const ProblemFile file = ProblemFile::parse(two_fluids);
  for (const Problem& problem : {file.problem(), ProblemFile::parse(file.json()).problem()}) {
    CHECK(problem.layers[0].diffusivity(-1) == 0.25);
    CHECK(problem.layers[1].diffusivity(25) == 2);
    CHECK(problem.right_wall.reactivity == 0.7);
  }
}

TEST_CASE("keys can be overridden") {
  CHECK(changed("layer.2.viscosity", "2000").layers[1].diffusivity(3) == 0.00025);
  CHECK(changed("walls.left", "Reflecting").left_wall.is_reflecting());
  CHECK(changed("bd.bridge", "true").bd.bridge);
  for (const char* name : {"ITO", "Itô", "Itō"}) CHECK(changed("calculus", name).alpha == 0);
}

TEST_CASE("a problem file may come from Windows") {
  std::string text = GENERATE("\xEF\xBB\xBF# Itô\r\n", "# It\xF4\r\n");
  for (const char letter : two_fluids) text += letter == '\n' ? "\r\n" : std::string(1, letter);
  CHECK(ProblemFile::load(Scratch().write("p.toml", text)).json() ==
        ProblemFile::parse(two_fluids).json());
}

TEST_CASE("a wrong key or value is named, with what is allowed") {
  CHECK_THROWS_WITH(changed("layer.1.viscocity", "2"), Contains(R"(did you mean "viscosity")"));
  CHECK_THROWS_WITH(changed("layer.1.viscosity", "-2"), Contains("layer.1.viscosity = -2"));
  CHECK_THROWS_WITH(changed("layer.7.drift", "1"), Contains("from 1 to 2"));
  CHECK_THROWS_WITH(changed("walls.left", "sticky"), Contains("allowed: absorbing, reflecting"));
  CHECK_THROWS_WITH(ProblemFile::parse(two_fluids.substr(17)).problem(),
                    Contains("calculus is missing"));
  CHECK_THROWS_WITH(ProblemFile::parse("start = 0\nx = ["), Contains("line 2"));
}

TEST_CASE("parameters reach every number and formula, in any order and letter case") {
  ProblemFile file = ProblemFile::parse(R"toml(calculus = "half"
walls = { left = { concentration = "2*a" }, right = { reactivity = "Area" } }
parameters = { Area = "a^2", a = "6*half", half = 0.5 }
layer = [{ x = ["-a", "a"], diffusivity = "area + x" }])toml");
  const Problem first = file.problem();
  CHECK(first.alpha == 0.5);
  CHECK(first.left() == -3);
  CHECK(first.right_wall.reactivity == 9);
  file.set("parameters.A", 2.0);
  const Problem second = file.problem();
  CHECK(second.layers[0].diffusivity(1) == 5);
  CHECK(second.left_wall.concentration.value_or(0)(0) == 4);
  CHECK(first.layers[0].diffusivity(1) == 10);
}

TEST_CASE("a wrong parameter is named") {
  const auto [value, cause] = GENERATE(
      table<std::string, std::string>({{"{ a = 'b', b = '2*a' }", "a -> b -> a"},
                                       {"{ a = 'rate', c = 'a + c' }", "\"rate\" is unknown"},
                                       {"{ x = 1 }", "cannot be called \"x\""},
                                       {"{ a = 'x' }", "parameters.a"}}));
  CHECK_THROWS_WITH(
      ProblemFile::parse("parameters = " + value + "\n" + std::string(two_fluids)).problem(),
      Contains(cause));
}

TEST_CASE("a wall that is contradictory or incomplete gets its mend") {
  const auto [value, mend] = GENERATE(
      table<std::string, std::string>({{"{ inflow = 1, concentration = 1 }", "keep one"},
                                       {"{ partition = 2 }", "it or a volume"},
                                       {"{}", "a concentration, an inflow"},
                                       {"{ volume = 1, concentration = 't' }", "give a number"},
                                       {"{ concentration = 'x' }", "on t only"},
                                       {"{ concentration = 1 }", "start"},
                                       {"{ position = '-20 + t' }", "begin at its layer's edge"},
                                       {"periodic", "walls.right must be too"},
                                       {"unbounded", "make that edge -inf"}}));
  CHECK_THROWS_WITH(changed("walls.left", value), Contains(mend));
}

TEST_CASE("a wall's table against time is read from beside the problem") {
  const Scratch scratch;
  scratch.write("bath.csv", "time (h),c\n0,0\n2,4\n2,1\n3,1\n");
  const Problem problem = load_problem(scratch.write(
      "p.toml",
      "calculus = 1\nlayer = [{ x = [0, 1], diffusivity = 1 }]\n[walls]\nright = 'absorbing'\n"
      "left.concentration = { file = 'bath.csv', t_scale = 60, interpolation = 'linear' }"));
  const Profile bath = problem.left_wall.concentration.value_or(0);
  CHECK(std::vector{bath(0, 60), bath(0, 150), bath(0, 1e4)} == std::vector{2.0, 1.0, 1.0});
}

TEST_CASE("mutated problem files give a problem or an InputError") {
  const std::string pieces = "\n =.,[]{}\"'#-e019x";
  Dice dice(2);
  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text =
        trial % 2 == 0 ? std::string(two_fluids) : ProblemFile::parse(two_fluids).json();
    text.replace(dice.below(text.size()), dice.below(3), dice.below(3),
                 pieces[dice.below(pieces.size())]);
    CAPTURE(text);
    try {
      const Problem problem = ProblemFile::parse(text).problem();
      CHECK(problem.left() <= problem.start.left);
      ++accepted;
    } catch (const InputError& error) {
      CHECK(std::string_view(error.what()).size() > 10);
    }
  }
  CHECK(accepted > 100);
}

}  // namespace
}  // namespace skewdiff::testing
