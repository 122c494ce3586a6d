#pragma once

#include <optional>
#include <skewdiff/io/samples_file.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// "left", "right", "none" or "decayed".
bool is_outcome_name(std::string_view role);

/// What the cells of a `wall` column stand for: the labels of a map, and else the usual ones.
class WallLabels {
 public:
  explicit WallLabels(const ColumnMap& map);

  /// An exit_wall. Labels that are numbers match by value, so 1.0 is 1.
  std::optional<double> wall_of(std::string_view cell);

  /// Whether the map has a code for stopped walkers.
  bool has_code() const;
  bool is_code(std::string_view cell) const;

  /// Whether a 0 was read as a stopped walker although the map does not say so.
  bool has_guessed_zero() const { return has_guessed_zero_; }

 private:
  struct Label {
    std::string text;
    std::optional<double> number;
    double wall;

    bool matches(std::string_view cell) const;
  };

  std::optional<double> look_up(std::string_view cell);

  std::vector<Label> given_;
  std::vector<std::pair<std::string, double>> seen_;  ///< spares most rows the search
  bool has_guessed_zero_ = false;
};

}  // namespace skewdiff
