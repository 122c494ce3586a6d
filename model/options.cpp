#include <algorithm>
#include <array>
#include <skewdiff/model/options.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

// In the order of the enumerators.
constexpr auto models = std::to_array<std::string_view>({"continuum", "mc1", "mc2", "bd", "ld"});
constexpr auto methods = std::to_array<std::string_view>({"auto", "laplace", "volumes"});
constexpr auto integrators =
    std::to_array<std::string_view>({"auto", "contour", "spectral", "cvode"});
constexpr auto clocks = std::to_array<std::string_view>({"discrete", "continuous", "mean"});
constexpr auto rests = std::to_array<std::string_view>({"auto", "step", "geometric"});

template <class Enum>
Enum parse(std::string_view option, std::span<const std::string_view> names,
           std::string_view name) {
  const auto found = std::ranges::find(names, lower_case(name));
  if (found == names.end()) {
    refuse("--{} {} is unknown; {}", option, in_quotes(name), alternatives(name, names));
  }
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

std::string_view name_of(Model model) { return models.at(static_cast<std::size_t>(model)); }
std::string_view name_of(Method method) { return methods.at(static_cast<std::size_t>(method)); }
std::string_view name_of(Clock clock) { return clocks.at(static_cast<std::size_t>(clock)); }
std::string_view name_of(Waits waits) { return rests.at(static_cast<std::size_t>(waits)); }
std::string_view name_of(Integrator integrator) {
  return integrators.at(static_cast<std::size_t>(integrator));
}

double tolerance_of(const Options& options) {
  if (options.model == Model::ld) return options.tolerance.value_or(1e-4);
  return options.tolerance.value_or(options.integrator == Integrator::cvode ? 1e-6 : 1e-8);
}

Model parse_model(std::string_view name) { return parse<Model>("model", models, name); }
Method parse_method(std::string_view name) { return parse<Method>("method", methods, name); }
Clock parse_clock(std::string_view name) { return parse<Clock>("clock", clocks, name); }
Waits parse_waits(std::string_view name) { return parse<Waits>("waits", rests, name); }
Integrator parse_integrator(std::string_view name) {
  return parse<Integrator>("integrator", integrators, name);
}

}  // namespace skewdiff
