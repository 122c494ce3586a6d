#include "io/parameters.hpp"

#include <algorithm>
#include <cmath>

#include "model/formula.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_parameters = 1000;

/// Depth first, so that each parameter follows those that it uses. `trail` leads to this one.
void resolve_parameter(const Key& table, const std::string& name, std::vector<std::string>& trail,
                       Parameters& known) {
  if (known.contains(name)) return;
  if (const auto again = std::ranges::find(trail, name); again != trail.end()) {
    refuse("parameters.{0} depends on itself: {1} -> {0}; give one of them a number", name,
           fmt::join(again, trail.end(), " -> "));
  }
  const Key key = *table.find(name);
  trail.push_back(name);
  for (const std::string& used : names_in(key.value().is_string() ? key.text() : "")) {
    if (table.find(used)) resolve_parameter(table, used, trail, known);
  }
  trail.pop_back();
  const double value = Key(key.value(), key.path(), &known).number();
  if (std::isnan(value)) key.reject("it must be a number");
  known[name] = value;
}

}  // namespace

Parameters read_parameters(const Key& table) {
  if (!table.value().is_object() || table.value().size() > most_parameters)
    table.reject(fmt::format("it must be a table of up to {} named numbers", most_parameters));
  for (const auto& item : table.value().items()) {
    const std::string& name = item.key();
    if (is_reserved_name(name) || names_in(name) != std::vector{name}) {
      refuse(
          "a parameter cannot be called {}; use letters, digits and _, begin with a letter, and "
          "avoid x, t, e and pi in either case",
          in_quotes(name));
    }
  }
  Parameters known;
  std::vector<std::string> trail;
  for (const auto& item : table.value().items()) resolve_parameter(table, item.key(), trail, known);
  return known;
}

}  // namespace skewdiff
