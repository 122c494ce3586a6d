

#include "support/compare.hpp"
#include "support/instruction_sets.hpp"

namespace skewdiff::testing {
namespace {

std::string all_answers(const Problem& problem, const Options& options) {
  return to_csv(sample(problem, {}, options)) + to_csv(sample(problem, {5, 100}, options)) +
         to_csv(to_table(summary(problem, options))) + to_csv(curves(problem, {100, 900}, options));
}

TEST_CASE("one seed gives the same bytes at any thread count") {
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::mc2, Model::bd, Model::ld);
  Problem problem = paper_problem(model == Model::bd ? 0 : 1, 2, 8);
  problem.ld = {.time_step = 2, .mass = 400};
  const auto answers = [&](std::uint64_t seed, int threads) {
    return all_answers(problem,
                       {.model = model, .walkers = 1500, .seed = seed, .threads = threads});
  };
  const std::string alone = answers(7, 1);
  CHECK((alone == answers(7, 3)));
  CHECK((alone != answers(8, 1)));
}

TEST_CASE("lattice walkers give the same bytes on every instruction set") {
  const Options options{.model = GENERATE(Model::mc1, Model::mc2),
                        .waits = GENERATE(Waits::step, Waits::geometric),
                        .walkers = 300,
                        .seed = 7};
  const std::string best = all_answers(paper_problem(0.3, 2, 8), options);
  on_each_instruction_set([&] { CHECK((all_answers(paper_problem(0.3, 2, 8), options) == best)); });
}

TEST_CASE("a walker's story depends on its number, not on how many there are") {
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::bd);
  const auto rows = [&](std::uint64_t walkers) {
    return to_csv(
        sample(paper_problem(0, 2, 8), {}, {.model = model, .walkers = walkers, .seed = 1}));
  };
  CHECK(rows(600).starts_with(rows(37)));
}

}  // namespace
}  // namespace skewdiff::testing
