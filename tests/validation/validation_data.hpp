#pragma once

#include "support/compare.hpp"

/// Problems and data for the tests of `check` and `fit`.
namespace skewdiff::testing {

inline ProblemFile two_fluids() {
  return ProblemFile::parse(R"(
      calculus = 0.5
      start = 0
      parameters = { slow = 0.2 }
      walls = { left = "absorbing", right = "absorbing" }
      layer = [{ x = [-1, 0.3], diffusivity = 0.7 }, { x = [0.3, 1], diffusivity = "slow" }])");
}

inline ProblemFile changed(ProblemFile file, std::string_view key, double value) {
  file.set(key, value);
  return file;
}

inline ProblemFile closed_fluids() {
  ProblemFile file = two_fluids();
  file.set("walls.left", "reflecting");
  file.set("walls.right", "reflecting");
  return file;
}

inline Table exits_of(const Problem& problem, std::uint64_t walkers, std::uint64_t seed = 1) {
  const Table rows = sample(problem, {}, {.walkers = walkers, .seed = seed, .threads = 1});
  return exit_samples(rows["time"], rows["wall"]);
}

/// For media that the continuum's walkers do not take: draws from the exact curves themselves.
inline Table exits_by_inversion(const Problem& problem, std::size_t walkers, int seed = 1) {
  std::vector<std::string> columns{"absorbed_left", "absorbed_right"};
  if (problem.has_decay()) columns.emplace_back("decayed");
  const Table law =
      curves(problem, log_grid(1e-4, 300, 3000), {.tails = false, .columns = columns});
  Dice dice(seed);
  Table exits = exit_samples({}, {});
  while (exits.rows() < walkers) {
    double u = dice.between(0, 1);
    std::size_t fate = 0;
    for (; fate + 1 < columns.size() && u > law[columns[fate]].back(); ++fate)
      u -= law[columns[fate]].back();
    const std::vector<double>& ended = law[columns[fate]];
    const auto k = static_cast<std::size_t>(std::ranges::lower_bound(ended, u) - ended.begin());
    if (k == 0 || k == ended.size()) continue;
    exits.columns[0].values.push_back(
        std::lerp(law["t"][k - 1], law["t"][k], (u - ended[k - 1]) / (ended[k] - ended[k - 1])));
    exits.columns[1].values.push_back(
        std::array{exit_wall::left, exit_wall::right, exit_wall::decayed}[fate]);
  }
  return exits;
}

inline Table tracks_of(const Problem& problem, std::uint64_t walkers) {
  return sample(problem, linear_grid(0.05, 2, 40), {.walkers = walkers, .seed = 1, .threads = 1});
}

/// Twenty bins from −1 to 1.
inline Table histogram_of(const Table& positions, double time) {
  std::vector<double> counts(20);
  for (const double x : positions["x"])
    ++counts[std::min<std::size_t>(static_cast<std::size_t>(10 * (x + 1)), 19)];
  return {.columns = {{"t", std::vector(20, time)},
                      {"x_low", linear_grid(-1, 0.9, 20)},
                      {"x_high", linear_grid(-0.9, 1, 20)},
                      {"count", counts}}};
}

}  // namespace skewdiff::testing
