#include "query/option_rules.hpp"

#include <cmath>
#include <random>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

void check_ranges(const Options& options) {
  if (options.tolerance && !(*options.tolerance > 0 && *options.tolerance < 1)) {
    refuse("--tol {} is not allowed; it must lie strictly between 0 and 1", *options.tolerance);
  }
  if (options.walkers && (*options.walkers < 1 || *options.walkers > limits::walkers)) {
    refuse("--walkers {} is not allowed; it must be from 1 to {:.0e}", *options.walkers,
           static_cast<double>(limits::walkers));
  }
  if (options.until && !(*options.until > 0 && *options.until <= limits::largest_magnitude)) {
    refuse("--until {} is not allowed; it must be above 0 and up to {}", *options.until,
           limits::largest_magnitude);
  }
}

void refuse_if(bool contradicts, std::string_view flag, std::string_view reason) {
  if (contradicts) refuse("{} {}", flag, reason);
}

void check_walker_options(const Options& options) {
  constexpr std::string_view reason = "is for deterministic answers; drop it, or drop --walkers";
  refuse_if(options.method != Method::automatic,
            fmt::format("--method {}", name_of(options.method)), reason);
  refuse_if(options.integrator != Integrator::automatic,
            fmt::format("--integrator {}", name_of(options.integrator)), reason);
  refuse_if(options.tolerance.has_value(), "--tol", reason);
  refuse_if(options.cells.has_value(), "--cells", reason);
  if (options.waits != Waits::automatic &&
      (!is_lattice(options.model) || options.clock.value_or(Clock::discrete) != Clock::discrete)) {
    refuse("--waits {} is for --model mc1 or mc2 on the discrete clock", name_of(options.waits));
  }
}

void check_solver_options(const Options& options, Question question) {
  if (question == Question::sample) refuse("sample needs --walkers N");
  if (options.model == Model::bd || options.model == Model::ld)
    refuse_solver_choices(options, fmt::format("--model {}", name_of(options.model)));
  constexpr std::string_view reason = "needs --walkers N";
  refuse_if(options.seed.has_value(), "--seed", reason);
  refuse_if(options.until && question != Question::summary, "--until", reason);
  if (options.waits != Waits::automatic) refuse("--waits {} {}", name_of(options.waits), reason);
  refuse_if(options.clock == Clock::mean && question != Question::summary, "--clock mean",
            "has exact probabilities and moments only; use summary, or add --walkers N");
  if (is_lattice(options.model)) {
    if (options.method != Method::automatic) {
      refuse("--method {} is for --model continuum, not {}", name_of(options.method),
             name_of(options.model));
    }
    refuse_if(options.cells.has_value(), "--cells",
              "is for --model continuum; a lattice takes its spacing from the problem");
    refuse_if(options.integrator == Integrator::cvode && options.clock != Clock::continuous &&
                  question != Question::summary,
              "--integrator cvode",
              "integrates in continuous time; add --clock continuous, or use contour or spectral");
  }
  if (options.integrator != Integrator::automatic) {
    const std::string flag = fmt::format("--integrator {}", name_of(options.integrator));
    refuse_if(options.method == Method::laplace, flag,
              "is for a chain, and --method laplace has none; use --method volumes");
    refuse_if(question == Question::summary, flag, "does not apply: summary takes no time steps");
  }
  refuse_if(options.method == Method::laplace && options.cells, "--cells",
            "is for --method volumes; laplace has no mesh");
}

}  // namespace

void refuse_solver_choices(const Options& options, std::string_view subject) {
  const std::string reason =
      fmt::format("does not apply to {}, which has a solver of its own", subject);
  refuse_if(options.method != Method::automatic,
            fmt::format("--method {}", name_of(options.method)), reason);
  refuse_if(options.integrator != Integrator::automatic,
            fmt::format("--integrator {}", name_of(options.integrator)), reason);
  refuse_if(options.cells.has_value(), "--cells", reason);
}

void check_options(const Options& options, Question question) {
  check_ranges(options);
  if (options.clock && !is_lattice(options.model)) {
    refuse("--clock {} is for --model mc1 or mc2, not {}", name_of(*options.clock),
           name_of(options.model));
  }
  refuse_if(
      !options.columns.empty() && question != Question::curves && question != Question::density,
      "--columns", "is for curves and density only");
  if (options.walkers) {
    check_walker_options(options);
  } else {
    check_solver_options(options, question);
  }
}

Options seeded(Options options) {
  if (!options.walkers || options.seed) return options;
  // 48 bits survive any reader of JSON.
  std::random_device entropy;
  const std::uint64_t seed = (std::uint64_t{entropy()} << 16) ^ entropy();
  options.seed =
      options.team ? std::stoull(options.team->exchange(std::to_string(seed)).front()) : seed;
  return options;
}

}  // namespace skewdiff
