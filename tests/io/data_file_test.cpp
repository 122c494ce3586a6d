#include "io/gzip.hpp"
#include "support/compare.hpp"
#include "support/scratch.hpp"

namespace skewdiff::testing {
namespace {

/// The diffusivity at x = −1, 0 and 2 of a layer that takes it from these bytes.
std::vector<double> profile_from(const std::string& bytes, const std::string& column = "2") {
  const Scratch scratch;
  scratch.write("d.dat", bytes);
  const Problem problem =
      ProblemFile::parse(
          "calculus = 1\nstart = 0\nwalls = { left = 'absorbing', right = 'absorbing' }\n"
          "[[layer]]\nx = [-1, 2]\ndiffusivity = { file = 'd.dat', column = " +
              column + " }",
          scratch.folder())
          .problem();
  const Profile& diffusivity = problem.layers[0].diffusivity;
  return {diffusivity(-1), diffusivity(0), diffusivity(2)};
}

Table samples_from(const std::string& bytes, const ColumnMap& columns = {}) {
  return load_samples(Scratch().write("s.csv", bytes), columns);
}

std::string as_utf16(const std::string& ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

const std::vector<std::string>& table_spellings() {
  static const std::vector<std::string> spellings{
      "x,D\n-1,0.5\n0,0.001\n2,3\n",
      "X\td\r\n-1\t0.5\r\n0\t1e-3\r\n2\t3",
      "   x        D\n  -1.0    0.500\n   0.0    1.0D-3\n   2.0    3.000\n",
      "# GROMACS\n@ title \"t\"\n@ s0 legend \"D\"\n-1 0.5\n0 0.001\n2 3\n&\n",
      "#! FIELDS z D err\n#! SET min_z -1\n-1 0.5 9\n0 0.001 9\n2 3 9\n",
      "# z  D\n-1 0.5\n\n0 0.001\n2 3\n",
      "Run 7 at 300 K\n\nx (nm),D (nm^2/ns)\n-1,0.5\n,\n0,0.001\n2,3\n",
      "\xEF\xBB\xBFx;D\n\u22121;0,5\n0;0,001\n2;3\n",
      "x (\xC5),D (\xB5m\xB2/s)\n-1,0.5\n0,0.001\n2,3\n",
      "\"x\",\"D\"\n\"2\",\"3\"\n0,0.001\n0,0.001\n-1,0.5\n",
      "x\tD\nnm\tnm2/ns\n\trun 1\n-1\t0.5\n0\t0.001\n2\t3\n",
      "x\tD\nnm\tnm2/ns\n300 K\t5 mM\n-1\t0.5\n0\t0.001\n2\t3\n",
      "x,D\n,5 mM\n-1,0.5\n0,0.001\n2,3\n",
      "@ s0 legend \"D\"\n@ s1 legend \"e\"\n-1 0.5 1\n0 0.001 2\n2 3 3\n",
      "x D\n-1 0.5\n1.0000-100 0.001\n2 3\n",
      gzip("x,D\n-1,0.5\n") + gzip("0,0.001\n2,3\n"),
      as_utf16("x,D\r\n-1,0.5\r\n0,0.001\r\n2,3\r\n")};
  return spellings;
}

TEST_CASE("a table reads the same however it was saved") {
  for (const std::string& bytes : table_spellings()) {
    CAPTURE(bytes);
    CHECK(profile_from(bytes) == std::vector{0.5, 0.001, 3.0});
    CHECK(profile_from(bytes, "'d'") == std::vector{0.5, 0.001, 3.0});
  }
}

TEST_CASE("a faulty table is refused with its file, its line and the cause") {
  const auto [bytes, cause] = GENERATE(table<std::string, std::string>(
      {{"-1,1\n0,1\n2,1\n0,2\n", "line 4: x = 0 has the value 2"},
       {"-1,1\n-1,2\n2,1\n2,2\n", "line 2: x = -1 has the value 2"},
       {"x,D,error\n-1,1,9\n0,1,9\n2,1", "line 4: the last row has 2 cell(s)"},
       {"-1 1.125\n0 1.250\n0.5 1.375\n1 1.500\n1.5 1.625\n2 1.7",
        "line 6: the file ends in \"1.7\""},
       {"-1 1.2345678e-9\n0 1.234567e-9\n2 1.234567", "line 3: the file ends in"},
       {"-1 11.12345678\n0 11.12345678\n2 1", "line 3: the file ends in"},
       {"# x D e\n-1 1 9\n# x s D\n2 9 1\n", "line 3: these are not the fields"},
       {"@ s0 legend \"D\"\n-1 1\n@ s0 legend \"e\"\n2 9\n", "line 3: these are not the fields"},
       {"{\n  \"x\": [-1, 0, 2],\n  \"D\": [1, 2, 3]\n}", "is JSON"},
       {"x,D\n-2,1,oops\n-1,1\n0,1\n2,1\n", "line 2"},
       {"-2;1\n-1,1\n0,1\n2,1\n", "line 1"},
       {"x,D\nNA,NA\n-1,1\n0,1\n2,1\n", "line 2"},
       {"-2x 1x\n-1 1\n0 1\n2 1\n", "line 1"},
       {"0,1\n-1.0,2\n0.5,2\n2.0,2\n", "a row or the columns' numbers"},
       {"x,D,note\n-1,1,\"\n0,5,\"\n1,1,a\n2,1,a\n", "line 2: a quote opens here"},
       {"#! FIELDS x D\n-1 1\n#! FIELDS x e\n2 1\n", "line 3: these are not the fields"},
       {"-1 0 1 2 3\n2 2 2 2 2\n", "transpose"},
       {"\x1F\x8B\x08", "cut short"},
       {"x,D\n-1,1\n0,\n2,1\n", "line 3: the cell in column 2 is missing"},
       {"-1 1\n0\n2 1\n", "line 2"},
       {"-1,1\n0,-4\n2,1\n", "line 2: layer.1.diffusivity is -4"},
       {"-1,1\n0,nan\n2,1\n", "line 2: layer.1.diffusivity is nan"},
       {"-1,1\n0,1\n1.5,1\n", "line 3: the table ends at x = 1.5"},
       {"-1,1\n0,l\n1,1\n2,1\n", "line 2: \"l\" in column 2 is not a number"},
       {"-1\t1,234\n2\t5,678\n", "decimals or thousands"},
       {"-1 1\n2 1\n&\n-1 2\n2 2\n", "a second data set"},
       {"-1,1\n#N/A,5\n2,1\n", "line 2: \"#N/A\" in column 1"},
       {"", "no rows"}}));
  CHECK_THROWS_WITH(profile_from(bytes), Contains("d.dat") && Contains(cause));
}

TEST_CASE("a table whose first column is not x is read by its names, or refused") {
  const std::vector right{1.0, 2.0, 3.0};
  CHECK(profile_from("D,x\n1,-1\n2,0\n3,2\n", "'D'") == right);
  CHECK(profile_from(",x,D\n0,-1,1\n1,0,2\n2,2,3\n", "3") == right);
  CHECK(profile_from("D,z\n1,-1\n2,0\n3,2\n", "'D', x_column = 'z'") == right);
  CHECK(profile_from("D against x\n-1 1 9\n0 2 9\n2 3 9\n") == right);
  CHECK(profile_from("D,z\n1,-1\n2,0\n3,2\n", "'D'") == right);
  CHECK_THROWS_WITH(profile_from("F,D,z\n-3,1,-1\n5,2,0\n1,3,2\n", "'D'"), Contains("x_column"));
  CHECK_THROWS_WITH(profile_from("U,z\n-1,1\n0,2\n2,3\n"), Contains("x_column"));
  CHECK_THROWS_WITH(profile_from("D,q\n1,-1\n3,2\n", "'D'"), Contains("x_column"));
  CHECK_THROWS_WITH(profile_from("a,x,D\n-5,-1,1\n0,0,2\n5,2,3\n", "3"), Contains("x_column"));
}

TEST_CASE("row numbers are never taken for x") {
  const std::string known = GENERATE(
      ",z,D\n0,-1,1\n1,0,2\n2,2,3\n", "z\tD\n1\t-1\t1\n2\t0\t2\n3\t2\t3\n",
      " z D\n0 -1 1\n1 0 2\n2 2 3\n", "\"z\" \"D\"\n\"1\" -1 1\n\"2\" 0 2\n\"3\" 2 3\n",
      "\"z\",\"D\"\n\"1\",-1,1\n\"2\",0,2\n\"3\",2,3\n", "index,z,D\n0,-1,1\n1,0,2\n2,2,3\n",
      ",Unnamed: 0,z,D\n0,0,-1,1\n1,1,0,2\n2,2,2,3\n");
  CHECK(profile_from(known, "'D'") == std::vector{1.0, 2.0, 3.0});
  const std::string doubtful =
      GENERATE("z D\n0 -1 1\n1 0 2\n2 2 3\n", "id,z,D\n5,0,2\n-2,-1,1\n1,2,3\n",
               "bin,z,D\n1,-1,1\n2,0,2\n3,2,3\n", "X,z,D\n1,-1,1\n2,0,2\n3,2,3\n",
               "0 -1 1\n1 0.5 2\n2 2 3\n", ",q,D\n0,-1,1\n1,0,2\n2,2,3\n", "0 -1 1\n1 0 2\n2 2 3\n",
               "0 -1 1\n3 0 2\n4 2 3\n", "X,Coord1,D\n1,0,2\n2,-1,1\n3,2,3\n");
  CHECK_THROWS_WITH(profile_from(doubtful, "3"), Contains("set x_column"));
}

TEST_CASE("an x of whole numbers is no row number if names or the layer say so") {
  const std::string bytes = GENERATE("0 1 9\n1 3 9\n2 5 9\n", "height Dz e\n0 1 9\n1 3 9\n2 5 9\n",
                                     "x y dy\n0 1 9\n1 3 9\n2 5 9\n", "0 1 9\n2 5 9\n4 6 9\n",
                                     "Diffusivity profile\n0 1 9\n1 7 9\n2 5 9\n",
                                     ",D,e\n0,1,9\n0.5,3,9\n2,5,9\n", "0 1 0.1 7 8\n2 5 0.1 7 8\n");
  CAPTURE(bytes);
  const Scratch scratch;
  scratch.write("d.dat", bytes);
  const Problem problem = load_problem(
      scratch.write("p.toml",
                    "calculus = 1\nstart = 1\nwalls = { left = 'absorbing', right = 'absorbing' }\n"
                    "[[layer]]\nx = [0, 2]\ndiffusivity = { file = 'd.dat' }"));
  CHECK(problem.layers[0].diffusivity(0) == 1);
  CHECK(problem.layers[0].diffusivity(2) == 5);
}

TEST_CASE("names may hold quotes, hashes and brackets, and may be declared again") {
  const std::vector right{1.0, 2.0, 3.0};
  CHECK(profile_from("x,run #1,run #2\n-1,9,1\n0,9,2\n2,9,3\n", "'run #2'") == right);
  CHECK(profile_from("x,\"a\nb\",\"D \"\"fit\"\"\"\n-1,\"c\n\nd\",1\n0,e #1,2\n2,,3\n",
                     "'D \"fit\"'") == right);
  CHECK(profile_from("#! FIELDS x D e\n-1 1 9\n#! FIELDS e x D\n9 0 2\n#! FIELDS x D e\n2 3 9\n",
                     "'D'") == right);
  CHECK(profile_from("# x D e\n-1 1 9\n# X E D\n0 9 2\n2 9 3\n", "'D'") == right);
  CHECK_THROWS_WITH(profile_from("x,D (run 1)\n-1,1\n2,1\n", "'D (run 2)'"), Contains("no column"));
}

TEST_CASE("two rows at one x are a jump, whichever way the table runs") {
  const std::string bytes = GENERATE("-1,1\n1,1\n1,5\n2,5\n", "2,5\n1,5\n1,1\n-1,1\n");
  CHECK(profile_from(bytes) == std::vector{1.0, 1.0, 5.0});
}

TEST_CASE("load_problem finds tables beside the problem") {
  const Scratch scratch;
  scratch.write("d.csv", "0,2\n1,4\n");
  const Problem problem = load_problem(scratch.write(
      "p.toml",
      "calculus = 1\nstart = 0.5\nwalls = { left = 'absorbing', right = 'absorbing' }\n"
      "[[layer]]\nx = [0, 1]\ndiffusivity = { file = 'd.csv', scale = 2, offset = 1 }"));
  CHECK_THAT(problem.layers[0].diffusivity(0.5), WithinRel(7.0, 1e-14));
}

TEST_CASE("a label that begins as a comment does is not dropped in silence") {
  const std::string mark = GENERATE("#", "%", "@", "!", "% ", "//");
  CHECK_THROWS_WITH(profile_from("id,x,D\na,-1,1\n" + mark + "b,0,2\nc,2,3\n", "'D'"),
                    Contains("line 3"));
  CHECK_THROWS_WITH(profile_from("id,x,D\n" + mark + "a,-2,1\nb,-1,2\nc,2,3\n", "'D'"),
                    Contains("line 2"));
  CHECK_THROWS_WITH(profile_from("id,x,D,e\na,-1,1,9\n" + mark + "b,0,2,NA\nc,2,3,9\n", "'D'"),
                    Contains("line 3"));
  CHECK(profile_from("x,D\n-1,1\n" + mark + "0,9\n2,1\n")[1] == 1);
}

TEST_CASE("a faulty row under the header is not taken for a row of units") {
  const std::string row = GENERATE(",left", "*****,right", "n/a,left");
  CHECK_THROWS_WITH(samples_from("time,wall\n" + row + "\n1,left\n2,left\n"), Contains("line 2"));
  CHECK(samples_from("time,wall\nps,-\n1,left\n2,left\n").rows() == 2);
}

TEST_CASE("walls may be spelt in several ways") {
  const std::string bytes =
      GENERATE("time,wall\n1.5,left\n2,right\n3,none\n", "Wall;Time\nL;1,5\nR;2\nN;3\n",
               "# time wall\n1.5 \u22121\n2 +1\n3 0\n", "1.5 LEFT\n2 Right\n3 none\n");
  CHECK(to_csv(samples_from(bytes)) == "time,wall\n1.5,left\n2,right\n3,none\n");
}

TEST_CASE("columns of samples can be mapped, and ambiguous ones are refused") {
  CHECK(samples_from("a,b,c\n7,R,2\n", {{"time", "3"}, {"wall", "b"}})["time"][0] == 2);
  CHECK_THROWS_WITH(samples_from("1,1\n2,-1\n"), Contains("--map"));
  CHECK_THROWS_WITH(samples_from("time,wall\n1,0\n2,1\n3,0\n"), Contains("0 may mean left"));
  CHECK_THROWS_WITH(samples_from("time,wall\n1,left\n2,up\n"), Contains("line 3"));
}

TEST_CASE("a mutated .npy gives a result or an InputError") {
  using namespace std::string_literals;
  const std::string header = "{'descr': '|i1', 'fortran_order': False, 'shape': (3, 2), }\n";
  const std::string sound =
      "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + "\xFF\1\0\2\2\3"s;
  CHECK(profile_from(sound) == std::vector{1.0, 2.0, 3.0});
  const std::string pieces = "\0\xFF'(),[]{}-.09fU"s;
  Dice dice(2);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string bytes = sound;
    bytes.replace(6 + dice.below(bytes.size() - 6), dice.below(3), dice.below(3),
                  pieces[dice.below(pieces.size())]);
    CAPTURE(bytes);
    try {
      const std::vector<double> values = profile_from(bytes);
      CHECK(std::ranges::min(values) > 0);
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 500);
}

TEST_CASE("mutated data files give a result or an InputError") {
  const std::string pieces = '\0' + std::string("\n\r\t ,;#@&\"'-+.eD09\xE2\x88\x92\xFF()[");
  Dice dice(1);
  int refused = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes = trial % 2 == 0 ? table_spellings()[dice.below(table_spellings().size())]
                                       : "time,wall\n1.5,left\n2,R\n3,0\n";
    for (std::size_t edits = 1 + dice.below(4); edits > 0 && !bytes.empty(); --edits) {
      bytes.replace(dice.below(bytes.size()), dice.below(3), dice.below(3),
                    pieces[dice.below(pieces.size())]);
    }
    CAPTURE(bytes);
    try {
      const auto values = trial % 2 == 0 ? profile_from(bytes) : samples_from(bytes)["time"];
      CHECK(std::ranges::min(values) >= 0);
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 300);
  CHECK(refused < 2900);
}

}  // namespace
}  // namespace skewdiff::testing
