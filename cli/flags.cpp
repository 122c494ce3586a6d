#include <algorithm>
#include <array>
#include <stdexcept>

#include "cli/command.hpp"

namespace skewdiff::cli {
namespace {

constexpr auto shared_flags = std::to_array<Flag>({
    {"times", "GRID", "100,1500,3e4 or lin:A:B:N or log:A:B:N"},
    {"x", "GRID", "Positions; by default a grid with both limits at each interface"},
    {"columns", "A,B", "Compute and draw only these, named as in the CSV's header", true},
    {"model", "NAME", "continuum (default), mc1, mc2, bd, ld"},
    {"method", "NAME", "For the continuum: auto, laplace, volumes"},
    {"integrator", "NAME", "For a chain: auto, contour, spectral, cvode"},
    {"clock", "NAME", "For a lattice: discrete (default), continuous, mean"},
    {"tol", "X",
     "Largest error as a share of a column's peak: 1e-8 by default;\n"
     "1e-6 with cvode or in a problem that changes in time; 1e-4 for ld"},
    {"no-tails", "", "Do not keep 8 digits down to 1e-30 of the peak in laplace"},
    {"cells", "N", "One mesh of N equal cells in each layer, without error control"},
    {"walkers", "N", "Estimate by Monte Carlo; 1e6 is a valid count"},
    {"waits", "NAME", "How lattice walkers rest: auto, step, geometric"},
    {"until", "T", "Stop the walkers, or the summary of a changing problem, at this time"},
    {"seed", "N", "One seed gives the same bytes at any thread count"},
    {"threads", "N", "By default all cores"},
    {"set", "KEY=VALUE", "Override the file, as in layer.2.viscosity=2000; repeatable", true},
    {"vary", "KEY=GRID", "Sweep a key; repeatable; each adds a leading column", true},
    {"out", "PATH", "Write here, not to standard output"},
    {"format", "csv|json", "JSON also holds the problem and the options"},
    {"plot", "FILE", "Draw to .svg, .png or .pdf with gnuplot"},
});

}  // namespace

std::vector<Flag> flags_of(std::vector<Flag> own, std::initializer_list<std::string_view> shared) {
  for (const std::string_view name : shared) {
    const auto* flag = std::ranges::find(shared_flags, name, &Flag::name);
    if (flag == shared_flags.end()) throw std::logic_error("a command names an unknown flag");
    own.push_back(*flag);
  }
  return own;
}

}  // namespace skewdiff::cli
