#include "io/bulk_warning.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "io/key_tree.hpp"

namespace skewdiff {

void warn_of_bulk_potential(const ProblemFile& file, std::span<const Column> axes,
                            Diagnostics& diagnostics) {
  // Under a percent of the permeability is the noise of any such file.
  constexpr double noise = 0.01;
  if (file.table_files().empty()) return;
  std::vector<double> first_point;
  for (const Column& axis : axes) {
    if (axis.name.ends_with("potential.offset")) return;
    first_point.push_back(axis.values.front());
  }
  const std::vector<Layer> layers = file.problem_at(axes, first_point).layers;
  const KeyTree keys = KeyTree::parse(file.json()).value("layer", KeyTree());
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const KeyTree potential = (keys.is_array() ? keys.at(i) : keys).value("potential", KeyTree());
    if (!potential.contains("file")) continue;
    // The bulk is the bath, or the layers before the first table.
    const double x = layers[i].left;
    const double step = layers[i].potential(x) - (i == 0 ? 0 : layers[i - 1].potential(x));
    if (potential.contains("offset") || !(std::abs(step) > noise)) return;
    diagnostics.warnings.push_back(fmt::format(
        "the permeability is for a bath at U = 0, but the potential from the file begins with a "
        "step of {:.4g} kT at x = {}; if the bulk is there, the permeability is off by a factor of "
        "{}{:.3g}: give the table offset = {:.6g}, or else offset = 0",
        step, x, i == 0 ? "" : "up to ", std::exp(-step), -step));
    return;
  }
}

}  // namespace skewdiff
