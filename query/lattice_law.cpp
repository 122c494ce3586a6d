#include "query/lattice_law.hpp"

#include <skewdiff/lattice/lattices.hpp>

#include "model/default_tolerance.hpp"
#include "model/refuse.hpp"
#include "query/dispatch.hpp"
#include "solvers/changing_chain/changing_chain.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {

LatticeLaw::LatticeLaw(const Problem& problem, const Options& options, double last)
    : options_(options),
      start_(problem.start.left),
      clock_(options.clock.value_or(Clock::discrete)) {
  if (!problem.changes_in_time()) {
    chain_ = lattice_chain(problem, options.model);
    return;
  }
  time_scale_ = time_scale_of(Medium(problem), last);
  changing_ = with_mc1_defaults(problem, time_scale_);
  chain_ = initial_mc1_chain(*changing_);
}

double LatticeLaw::tolerance() const {
  return changing_ ? options_.tolerance.value_or(changing_tolerance) : tolerance_of(options_);
}

Answer LatticeLaw::solve(Request request) const {
  request.origin = start_;
  request.tolerance = tolerance();
  return changing_ ? solve_changing_chain(*changing_, time_scale_, clock_, request)
                   : solve_lattice(chain_, clock_, request);
}

Summary LatticeLaw::summarise() const {
  if (options_.until && !changing_)
    refuse("--until needs --walkers N, or a problem that changes in time");
  Request request = request_from(options_);
  request.tolerance = tolerance();
  return changing_
             ? summarise_changing_chain(*changing_, time_scale_, clock_, options_.until, request)
             : summarise_lattice(chain_, clock_, request);
}

}  // namespace skewdiff
