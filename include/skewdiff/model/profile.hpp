#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace skewdiff {

enum class Interpolation { monotone_cubic, linear };

/// A quantity that may depend on x: a number, a formula, a table or a function.
/// Copies are cheap, and any number of threads may evaluate one.
class Profile {
 public:
  /// Implicit, so that a number can stand wherever a profile is wanted.
  Profile(double constant = 0) : constant_(constant) {}

  /// An expression in x, such as "1 + 9*x" or "4*exp(-x^2)".
  static Profile formula(const std::string& expression);

  /// Interpolates rows whose x rises strictly.
  static Profile table(std::vector<double> x, std::vector<double> values,
                       Interpolation interpolation = Interpolation::monotone_cubic);

  /// `function` must be safe to call from several threads.
  static Profile function(std::function<double(double)> function);

  /// The diffusivity D = 1/(2η) that belongs to a viscosity in the paper's units.
  static Profile from_viscosity(const Profile& viscosity);

  double operator()(double x) const { return shape_ ? shape_->value(x) : constant_; }

  bool is_constant() const { return !shape_; }

  /// The x of a table's rows; empty for any other profile.
  std::span<const double> knots() const {
    return shape_ ? shape_->knots : std::span<const double>{};
  }

 private:
  struct Shape {
    std::function<double(double)> value;
    std::span<const double> knots;  ///< into storage that `value` keeps alive
  };

  static Profile with_shape(Shape shape);

  double constant_;
  std::shared_ptr<const Shape> shape_;
};

}  // namespace skewdiff
