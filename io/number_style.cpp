#include "io/number_style.hpp"

#include <algorithm>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// True for 1,234 and the like, where the comma may mark thousands.
bool could_be_thousands(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  const std::size_t first = cell.find_first_of("0123456789");
  return cell.size() == comma + 4 && first < comma && comma - first <= 3 && cell[first] != '0';
}

}  // namespace

void NumberStyle::note(std::string_view cell, std::size_t line, char separator) {
  if (line_with_point_ == 0 && cell.find('.') != std::string_view::npos) line_with_point_ = line;
  if (cell.find(',') == std::string_view::npos) return;
  if (line_with_comma_ == 0) line_with_comma_ = line;
  comma_is_surely_decimal_ =
      comma_is_surely_decimal_ || separator == ';' || !could_be_thousands(cell);
}

void NumberStyle::check_decimal_marks(std::string_view name) const {
  if (line_with_comma_ == 0) return;
  if (line_with_point_ > 0) {
    refuse(
        "{}, line {}: a number has a comma, but one on line {} has a point, so one of them may "
        "mark thousands; use one decimal mark and no other",
        name, line_with_comma_, line_with_point_);
  }
  if (!comma_is_surely_decimal_) {
    refuse(
        "{}, line {}: the comma in a number may mark decimals or thousands; use a decimal point, "
        "or semicolons between the columns",
        name, line_with_comma_);
  }
}

void NumberStyle::note_last(std::string_view cell) {
  if (rows_++ > 0) {
    fewest_ = std::min(fewest_, latest_);
    most_ = std::max(most_, latest_);
    all_had_exponents_ = all_had_exponents_ && latest_has_exponent_;
  }
  const std::size_t mark = std::min(cell.find('.'), cell.find(','));
  latest_ = mark == std::string_view::npos ? 0 : cell.size() - mark - 1;
  latest_has_exponent_ = cell.find_first_of("eEdD") != std::string_view::npos;
}

bool NumberStyle::ends_abruptly() const {
  // Numbers that were typed may agree in their length by chance, but hardly over so many digits.
  constexpr std::size_t telling_digits = 15;
  if (rows_ < 3 || fewest_ < 2 || (rows_ - 1) * fewest_ < telling_digits) return false;
  if (fewest_ == most_) return latest_ < fewest_;
  // The shortest exact digits vary by a few. A number that has lost its exponent still has many.
  constexpr std::size_t usual_variation = 4;
  return (rows_ > 5 && latest_ + usual_variation < fewest_) ||
         (all_had_exponents_ && !latest_has_exponent_ && latest_ > usual_variation);
}

}  // namespace skewdiff
