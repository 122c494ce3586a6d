#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace skewdiff {

enum class Interpolation { monotone_cubic, linear };

/// Named numbers for formulas. Letter case does not matter in a name.
using Parameters = std::map<std::string, double>;

/// A quantity that may depend on x and on the time t: a number, a formula, a table or a function.
/// Copies are cheap, and any number of threads may evaluate one.
class Profile {
 public:
  /// Sets values[i] to the profile at x[i] and t.
  using ArrayFunction =
      std::function<void(std::span<const double> x, double t, std::span<double> values)>;

  /// Implicit, so that a number can stand wherever a profile is wanted.
  Profile(double constant = 0) : constant_(constant) {}

  /// An expression in x and t, such as "1 + 9*x" or "4*exp(-x^2)*cos(t)".
  static Profile formula(const std::string& expression);
  static Profile formula(const std::string& expression, const Parameters& parameters);

  /// Interpolates rows whose x rises. Two rows at one x are a jump.
  static Profile table(std::vector<double> x, std::vector<double> values,
                       Interpolation interpolation = Interpolation::monotone_cubic);

  /// The same against time. Before its first row and after its last it keeps their values.
  static Profile time_table(std::vector<double> t, std::vector<double> values,
                            Interpolation interpolation = Interpolation::monotone_cubic);

  // A function must be safe to call from several threads, and give one value for one argument.
  static Profile function(std::function<double(double)> function);
  static Profile function_of_t(std::function<double(double t)> function);
  static Profile function_of_x_and_t(std::function<double(double x, double t)> function);
  static Profile array_function(ArrayFunction function, bool depends_on_time = false);

  /// The diffusivity D = 1/(2η) that belongs to a viscosity in the paper's units.
  static Profile from_viscosity(const Profile& viscosity);

  double operator()(double x, double t = 0) const { return shape_ ? value(x, t) : constant_; }

  /// Many x at once, which is faster than one by one.
  void evaluate(std::span<const double> x, double t, std::span<double> values) const;

  /// True if it depends on neither x nor t.
  bool is_constant() const { return !shape_; }
  bool is_zero() const { return !shape_ && constant_ == 0; }
  bool depends_on_x() const;
  bool depends_on_time() const;

  /// The profile in x at one time.
  Profile at_time(double t) const;
  /// The course in time at one place, as a profile whose x is the time.
  Profile history_at(double x) const;
  /// The same within [from, to], and the nearer end's value outside.
  Profile clamped(double from, double to) const;

  /// The x of a table's rows; empty for any other profile.
  std::span<const double> knots() const;

  /// The library's own view of a profile that is not constant.
  struct Shape;
  const Shape* shape() const { return shape_.get(); }

 private:
  static Profile with_shape(Shape shape);
  double value(double x, double t) const;

  double constant_;
  std::shared_ptr<const Shape> shape_;
};

}  // namespace skewdiff
