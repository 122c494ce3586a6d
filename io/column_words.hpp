#pragma once

#include <string>
#include <string_view>

/// What the columns of a result are called in a picture.
namespace skewdiff {

struct ColumnWords {
  std::string quantity;  ///< for the axis; columns of one quantity can share a panel
  std::string legend;    ///< tells it from the others of its quantity; may be empty
  bool may_be_log = false;
  bool is_usual = false;  ///< drawn even if no columns were chosen
};

/// A column that is not known is a quantity of its own, under its name. `has_amounts` is true for
/// a concentration problem.
ColumnWords words_for(std::string_view column, bool has_amounts);

/// For t, x or the key of a sweep: "layer.2.viscosity" gives "viscosity η of layer 2" for an axis,
/// and "η₂" for a legend.
std::string axis_words(std::string_view key);
std::string symbol_for(std::string_view key);

}  // namespace skewdiff
