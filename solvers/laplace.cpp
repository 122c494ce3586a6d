#include <algorithm>

#include "solvers/elements/medium_line.hpp"
#include "solvers/line_curves.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {

Answer solve_laplace(const Medium& medium, const Request& request) {
  const Line line = exact_line(medium, needs_of(request));
  // Smooth pieces make every node dear. Masses still keep all their digits, so that they add up.
  Request lean = request;
  lean.stops_at_tolerance = !medium.is_piecewise_uniform() &&
                            std::ranges::all_of(request.quantities, &Quantity::is_at_wall);
  TypicalSizes sizes([&] { return size_basis(line, request, medium); });
  return enforce_tolerance(invert_line(line, lean, sizes), request, sizes, "laplace");
}

}  // namespace skewdiff
