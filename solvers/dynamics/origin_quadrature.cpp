#include "solvers/dynamics/origin_quadrature.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace skewdiff {

void OriginQuadrature::integrate(std::size_t element, double from, double to, const Visit& visit) {
  const double middle = std::midpoint(basis_.edges()[element], basis_.edges()[element + 1]);
  for (std::size_t piece = rule_.piece_at(from); from < to;) {
    const double piece_end = rule_.pieces()[piece].right;
    const double end = std::min({to, piece_end, from < middle ? middle : to});
    const double edge = basis_.edges()[from < middle ? element : element + 1];
    integrate_panel(piece, {element, edge, from - edge}, {element, edge, end - edge}, visit);
    from = end;
    if (from == piece_end) ++piece;
  }
}

void OriginQuadrature::integrate_panel(std::size_t piece, const StepOrigin& from,
                                       const StepOrigin& to, const Visit& visit) {
  const double width = to.offset - from.offset;
  const EulerMove first = rule_.move(piece, from.x());
  const EulerMove last = rule_.move(piece, to.x());
  const double spread = std::min(first.spread, last.spread);
  const bool is_inside = stays_inside(basis_, from, first) && stays_inside(basis_, to, last);
  const double sweep = std::max(width, std::abs(width + last.mean - first.mean));
  if (!is_inside && sweep > 2.5 * spread && width > 1e-3 * std::max(first.spread, last.spread)) {
    const StepOrigin middle{from.element, from.edge, std::midpoint(from.offset, to.offset)};
    integrate_panel(piece, from, middle, visit);
    integrate_panel(piece, middle, to, visit);
    return;
  }
  const bool is_sliver =
      width < basis_.width(from.element) / 500 && (is_inside || sweep < spread / 20);
  const NodalRule& nodes = is_sliver ? brief_ : full_;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const StepOrigin origin{from.element, from.edge, from.offset + (1 + nodes.node(i)) * width / 2};
    visit(origin, rule_.move(piece, origin.x()), nodes.weight(i) * width / 2);
  }
}

}  // namespace skewdiff
