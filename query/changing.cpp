#include "query/changing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "model/default_tolerance.hpp"
#include "model/refuse.hpp"
#include "query/dispatch.hpp"
#include "query/option_rules.hpp"
#include "query/time_axis.hpp"
#include "solvers/changing/changing.hpp"

namespace skewdiff {
namespace {

void prepare_changing(const Medium& medium, Request& request, const Options& options) {
  refuse_solver_choices(options, "a problem that changes in time");
  for (const std::size_t side : both_sides) {
    if (!medium.cap(side)) continue;
    refuse(
        "in a problem that changes in time the diffusivity must stay above 0, and it falls to 0 at "
        "walls.{}; end the layer a little before",
        side_name(side));
  }
  request.tolerance = options.tolerance.value_or(changing_tolerance);
  request.is_signed = !medium.original().is_particle_problem();
}

bool is_first_passage(const Quantity& quantity) { return quantity.kind == Quantity::Kind::fpt; }

}  // namespace

Answer answer_changing(const Medium& medium, Request request, const Options& options) {
  prepare_changing(medium, request, options);
  const auto solve = [&](const Request& whole) {
    return from_time_zero(
        whole, [&](const Request& asked) { return initial_values(medium, asked); },
        [&](const Request& asked) { return solve_changing(medium.original(), asked); });
  };
  if (!options.columns.empty() || std::ranges::none_of(request.quantities, is_first_passage))
    return solve(request);

  // Only these columns depend on what happens after the last time, which must not cost the others.
  std::string reason;
  try {
    return solve(request);
  } catch (const InputError& error) {
    reason = error.what();
  } catch (const AccuracyError& error) {
    reason = error.what();
    if (reason.find("fpt_") == std::string::npos && !reason.starts_with("the time steps")) throw;
  }
  const std::vector<Quantity> all = request.quantities;
  std::erase_if(request.quantities, is_first_passage);
  Answer answer = solve(request);
  for (std::size_t q = 0; q < all.size(); ++q) {
    if (!is_first_passage(all[q])) continue;
    answer.values.insert(
        answer.values.begin() + static_cast<std::ptrdiff_t>(q * request.times.size()),
        request.times.size(), NAN);
  }
  answer.warnings.push_back("fpt_left and fpt_right are left out: " +
                            reason.substr(0, reason.find(';')));
  return answer;
}

Summary changing_summary(const Medium& medium, Request request, const Options& options) {
  prepare_changing(medium, request, options);
  const Problem& problem = medium.original();
  if (problem.is_particle_problem() && !problem.is_closed())
    return summarise_changing(problem, 12 * time_span(medium).first, options.until, request);
  Summary nothing;
  nothing.diagnostics = {
      .method = "none",
      .warnings = {
          "nothing leaves or settles that a summary could report, since the problem changes "
          "in time; use curves or density"}};
  return nothing;
}

std::vector<double> default_changing_times(const Medium& medium, std::optional<double> until) {
  std::vector<double> times = changing_times(medium.original(), time_span(medium));
  if (!until || *until >= times.back()) return times;
  return times_up_to(times.front(), *until);
}

}  // namespace skewdiff
