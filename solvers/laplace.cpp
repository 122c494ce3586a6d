#include "solvers/elements/medium_line.hpp"
#include "solvers/line_curves.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {

Answer solve_laplace(const Medium& medium, const Request& request) {
  const Line line = exact_line(medium, needs_of(request));
  TypicalSizes sizes([&] { return size_basis(line, request, medium); });
  return enforce_tolerance(invert_line(line, request, sizes), request, sizes, "laplace");
}

}  // namespace skewdiff
