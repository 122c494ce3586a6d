#pragma once

#include <memory>
#include <optional>
#include <skewdiff/model/profile.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// An expression in x, t and named numbers. Any number of threads may evaluate one.
class Formula {
 public:
  /// Refuses what cannot be read, or what C would read otherwise than a mathematician.
  Formula(const std::string& expression, const Parameters& parameters);
  ~Formula();

  /// For "x" and "t".
  bool uses(std::string_view variable) const;

  /// The numbers that it names, and the values of the parameters that it uses.
  std::vector<double> numbers(const Parameters& parameters) const;

  /// True if it has no comparison, and no function with a jump or a kink.
  bool is_analytic() const;

  void evaluate(std::span<const double> x, double t, std::span<double> values);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

/// The value of a plain product such as "-k*b/2"; empty for anything else. A fit builds thousands,
/// and setting up a parser for each would cost as much as solving.
std::optional<double> product_of_parameters(std::string_view expression,
                                            const Parameters& parameters);

/// The names in an expression that are not called as functions, in lower case.
std::vector<std::string> names_in(std::string_view expression);

/// True for x, t, pi and e, which a parameter cannot be called.
bool is_reserved_name(std::string_view name);

}  // namespace skewdiff
