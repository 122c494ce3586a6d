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
