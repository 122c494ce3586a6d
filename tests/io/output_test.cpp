#include "io/figure.hpp"
#include "io/output_file.hpp"
#include "support/compare.hpp"
#include "support/scratch.hpp"

namespace skewdiff::testing {
namespace {

std::string text_of(const std::filesystem::path& path) {
  std::ifstream stream(path);
  return {std::istreambuf_iterator<char>(stream), {}};
}

TEST_CASE("numbers in CSV read back to the same double") {
  Dice dice(3);
  for (int trial = 0; trial < 1000; ++trial) {
    const double value = dice.log_between(1e-150, 1e150);
    CHECK(std::stod(to_csv({.columns = {{"v", {value}}}}, false)) == value);
  }
  CHECK(csv_cell("=1+\"a\"") == R"("'=1+""a""")");
}

TEST_CASE("an output that is not finished leaves the old file as it was") {
  const Scratch scratch;
  const auto path = scratch.write("out.csv", "old");
  OutputFile(path).write("half");
  CHECK(text_of(path) == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.folder()), {}) == 1);
  write_file(path, "new");
  CHECK(text_of(path) == "new");
  CHECK_THROWS_AS(write_file(scratch.folder() / "missing" / "out.csv", ""), OutputError);
}

TEST_CASE("labels and file names stay text in a plot") {
  const Scratch scratch;
  const auto path = scratch.folder() / "|it's `a` $name.svg";
  const std::string label = "a' `echo b` @c <d>&_e\nf";
  write_plot({.panels = {{.title = label, .series = {{label, {1, 2}, {3, 4}}}}}}, path);
  CHECK_THAT(text_of(path), Contains("a' `echo b` @c &lt;d>&amp;_e f"));
}

}  // namespace
}  // namespace skewdiff::testing
