#include "io/data/roles.hpp"

#include <algorithm>
#include <array>

#include "io/data/wall_labels.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr auto plain_curve_columns = std::to_array<std::string_view>(
    {"flux_left", "flux_right", "fpt_left", "fpt_right", "absorbed_left", "absorbed_right",
     "survival", "mass", "mass_on_interfaces", "decayed", "reservoir_left", "reservoir_right",
     "mean_x", "variance_x", "msd"});

constexpr auto plain_roles = std::to_array<std::string_view>(
    {"time", "wall", "left", "right", "none", "t", "x", "y", "z", "walker", "x_low", "x_high",
     "count", "density", "concentration", "survival"});

/// "decayed" names a column of a curve, and with exits an outcome.
bool names_outcome(const ColumnMap& map, const Rows& rows, const std::string& role) {
  if (role != "decayed") return is_outcome_name(role);
  return map.contains("wall") || rows.find("wall");
}

}  // namespace

bool is_curve_column(std::string_view name) {
  constexpr std::string_view mass = "mass_";
  return std::ranges::count(plain_curve_columns, name) > 0 ||
         (name.starts_with(mass) && name.size() > mass.size() &&
          name.find_first_not_of("0123456789", mass.size()) == std::string_view::npos);
}

Roles::Roles(const Rows& rows, const ColumnMap& map)
    : rows_(rows), map_(map), is_used_(rows.width()) {
  for (const auto& [role, column] : map) {
    const std::string_view value =
        std::string_view(role).substr(0, role.size() - (role.ends_with("_se") ? 3 : 0));
    if (std::ranges::count(plain_roles, value) == 0 && !is_curve_column(value)) {
      refuse("--map {} is unknown; {}, and the other columns of curves, each also with _se",
             in_quotes(role), alternatives(role, plain_roles));
    }
    if (!names_outcome(map, rows, role) && !mapped_.insert(rows.resolve(column)).second)
      refuse("--map gives the column {} for two roles", in_quotes(column));
  }
}

std::optional<std::size_t> Roles::find(std::initializer_list<std::string_view> names) const {
  for (const std::string_view name : names) {
    if (const auto given = map_.find(std::string(name)); given != map_.end())
      return rows_.resolve(given->second);
  }
  for (const std::string_view name : names) {
    if (const auto found = rows_.find(name); found && !mapped_.contains(*found)) return found;
  }
  return std::nullopt;
}

std::optional<std::size_t> Roles::take(std::initializer_list<std::string_view> names) {
  const auto found = find(names);
  return found ? std::optional(take_column(*found)) : std::nullopt;
}

std::size_t Roles::take_column(std::size_t column) {
  is_used_[column] = true;
  return column;
}

std::vector<std::string> Roles::curve_columns() const {
  std::vector<std::string> found;
  for (const auto& [role, column] : map_) {
    if (is_curve_column(role) && !names_outcome(map_, rows_, role)) found.push_back(role);
  }
  if (!found.empty()) return found;
  for (const std::string& written : rows_.names()) {
    // As the reader of files finds it: "Mass 2 (mg)" is mass_2.
    std::string name = lower_case(trim(written.substr(0, written.find_first_of("([/"))));
    std::ranges::replace(name, ' ', '_');
    if (is_curve_column(name) && find({name})) found.push_back(name);
  }
  return found;
}

void Roles::check_map_is_used(std::string_view data) const {
  for (const auto& [role, column] : map_) {
    if (names_outcome(map_, rows_, role) ? data != "exits" : !is_used_[rows_.resolve(column)])
      refuse("--map {} does not apply: {} is read as {}", role, rows_.name(), data);
  }
}

std::string Roles::unused() const {
  std::vector<std::string> shown;
  std::ptrdiff_t more = 0;
  for (std::size_t i = 0; i < is_used_.size(); ++i) {
    // What `sample` writes beside the samples is known to be no loss.
    const std::string& name = rows_.names()[i];
    if (is_used_[i] || name == "walker" || name.starts_with("time_in_")) continue;
    if (shown.size() < 8) {
      shown.push_back(rows_.label(i));
    } else {
      ++more;
    }
  }
  if (shown.empty()) return "";

  return fmt::format("unused columns of {}: {}{}", rows_.name(), fmt::join(shown, ", "),
                     more > 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace skewdiff
