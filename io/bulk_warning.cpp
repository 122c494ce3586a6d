#include "io/bulk_warning.hpp"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "io/key_tree.hpp"

namespace skewdiff {

void warn_of_bulk_potential(const ProblemFile& file, std::span<const Column> axes,
                            Diagnostics& diagnostics) {
  if (file.table_files().empty()) return;
  const KeyTree layers = KeyTree::parse(file.json()).value("layer", KeyTree());
  const KeyTree& first = layers.is_array() ? layers.front() : layers;
  const KeyTree potential = first.value("potential", KeyTree());
  if (!potential.contains("file") || potential.contains("offset")) return;
  std::vector<double> first_point;
  for (const Column& axis : axes) {
    if (axis.name.ends_with("potential.offset")) return;
    first_point.push_back(axis.values.front());
  }
  const Problem problem = file.problem_at(axes, first_point);
  const double bulk = problem.layers.front().potential(problem.left());
  // Under a percent is the noise of any such file.
  if (!(std::abs(bulk) > 0.01)) return;
  diagnostics.warnings.push_back(fmt::format(
      "the permeability is for a bath at U = 0, but the potential from the file is {0:.4g} kT at "
      "the "
      "left wall; if that is the bulk, the permeability is off by a factor of {1:.3g}: give the "
      "table offset = {2:.6g}, or else offset = 0",
      bulk, std::exp(-bulk), -bulk));
}

}  // namespace skewdiff
