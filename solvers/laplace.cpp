#include <algorithm>

#include "solvers/chain/distinct_quantities.hpp"
#include "solvers/elements/stack_transform.hpp"
#include "solvers/inversion/inversion.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {

namespace {
using Kind = Quantity::Kind;
}  // namespace

bool laplace_applies(const Medium& medium) {
  return medium.is_piecewise_uniform() && medium.problem().geometry == Geometry::slab &&
         medium.problem().start.is_point();
}

Answer solve_laplace(const Medium& medium, const Request& request) {
  const Problem& problem = medium.problem();
  const Stack stack = make_stack(medium);
  const std::array<double, 2> probability = exit_probabilities(stack);
  const auto basis = [&](std::array<double, 2> shares) {
    const double last = request.times.back();
    return TypicalSizes::Basis{
        shares,
        problem.is_closed() ? last : std::max(last, 1 / slowest_rate(stack, {.relative = 0.3})),
        problem.right() - problem.left()};
  };

  // The transforms at a wall are conditional on leaving there, so flux and fpt share one.
  const DistinctQuantities plan(
      request, {!problem.left_wall.is_reflecting(), !problem.right_wall.is_reflecting()},
      Kind::fpt);
  TypicalSizes conditional_sizes([&] { return basis({1, 1}); });
  const Estimates conditional =
      invert(*make_transform(stack, plan.request), plan.request, conditional_sizes);

  Estimates estimates(request.quantities.size(), request.times.size());
  for (std::size_t q = 0; q < plan.rows.size(); ++q) {
    const auto [kind, side] = request.quantities[q];
    const bool is_joint = kind == Kind::flux || kind == Kind::absorbed;
    if (plan.rows[q])
      estimates.copy_row(q, conditional, *plan.rows[q], is_joint ? probability[side] : 1);
  }
  TypicalSizes sizes([&] { return basis(probability); });
  return enforce_tolerance(std::move(estimates), request, sizes, "laplace");
}

}  // namespace skewdiff
