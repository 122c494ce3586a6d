#pragma once

#include <cstddef>
#include <limits>
#include <string_view>

namespace skewdiff {

/// Watches how a file writes its numbers, for the doubts that no single cell raises.
class NumberStyle {
 public:
  void note(std::string_view cell, std::size_t line, char separator);
  /// For the number that ends a row.
  void note_last(std::string_view cell);

  /// Refuses a comma that may mark thousands. `name` is for messages.
  void check_decimal_marks(std::string_view name) const;

  /// True if the last number has fewer digits than the file's format gives to all the others.
  bool ends_abruptly() const;

 private:
  std::size_t line_with_point_ = 0;
  std::size_t line_with_comma_ = 0;
  bool comma_is_surely_decimal_ = false;

  // Characters after the decimal mark: in the latest row, and their range in the rows before it.
  std::size_t rows_ = 0;
  std::size_t latest_ = 0;
  std::size_t fewest_ = std::numeric_limits<std::size_t>::max();
  std::size_t most_ = 0;
  bool latest_has_exponent_ = true;
  bool all_had_exponents_ = true;
};

}  // namespace skewdiff
