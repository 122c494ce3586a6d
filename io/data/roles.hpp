#pragma once

#include <initializer_list>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/data/rows.hpp"

namespace skewdiff {

/// Whether `curves` has a column of this name for some problem.
bool is_curve_column(std::string_view name);

/// Finds the column for each role, by --map or by its name, and notes which were taken.
class Roles {
 public:
  /// Refuses a role in the map that is unknown. The arguments must outlive this.
  Roles(const Rows& rows, const ColumnMap& map);

  bool is_mapped(const std::string& role) const { return map_.contains(role); }

  /// The column that the map gives for any of these names, or else the first that has one of them
  /// and is not mapped to another role.
  std::optional<std::size_t> find(std::initializer_list<std::string_view> names) const;

  /// The same, and the column counts as used.
  std::optional<std::size_t> take(std::initializer_list<std::string_view> names);
  std::size_t take_column(std::size_t column);
  bool is_used(std::size_t column) const { return is_used_[column]; }

  /// The columns of `curves` that are there, or if any is mapped, those that are.
  std::vector<std::string> curve_columns() const;

  /// Refuses a role in the map that these `data` have no use for.
  void check_map_is_used(std::string_view data) const;

  /// A sentence that lists the columns that were not taken; empty if there are none.
  std::string unused() const;

 private:
  const Rows& rows_;
  const ColumnMap& map_;
  std::set<std::size_t> mapped_;
  std::vector<bool> is_used_;
};

}  // namespace skewdiff
