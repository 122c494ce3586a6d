#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/profile.hpp>

#include "model/formula.hpp"
#include "model/interpolant.hpp"
#include "model/profile_shape.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// `axis` is "x" or "t".
std::shared_ptr<const Interpolant> interpolate(std::string_view axis, std::vector<double> x,
                                               std::vector<double> values,
                                               Interpolation interpolation) {
  if (x.size() != values.size()) {
    refuse("a table has {} {} but {} values; they must be as many", x.size(), axis, values.size());
  }
  if (x.size() < 2 || x.size() > limits::profile_rows) {
    refuse("a table has {} rows; allowed: 2 to {}", x.size(), limits::profile_rows);
  }
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!(std::abs(x[i]) <= limits::largest_magnitude) || !std::isfinite(values[i])) {
      refuse("row {} of a table is ({}, {}); both must be finite", i + 1, x[i], values[i]);
    }
    if ((i > 0 && x[i] < x[i - 1]) || (i > 1 && x[i] == x[i - 2])) {
      refuse("row {0} of a table has {1} = {2} after {3}; {1} must rise, or stay once for a jump",
             i + 1, axis, x[i], x[i - 1]);
    }
  }
  if (x.back() - x.front() < limits::smallest_magnitude) {
    refuse("a table spans {} from {} to {}; it must span at least {}", axis, x.front(), x.back(),
           limits::smallest_magnitude);
  }
  return std::make_shared<const Interpolant>(std::move(x), std::move(values), interpolation);
}

template <class Function>
Profile::ArrayFunction one_by_one(Function function) {
  return [function = std::move(function)](std::span<const double> x, double t,
                                          std::span<double> values) {
    for (std::size_t i = 0; i < x.size(); ++i) values[i] = function(x[i], t);
  };
}

}  // namespace

Profile Profile::with_shape(Shape shape) {
  Profile profile;
  profile.shape_ = std::make_shared<const Shape>(std::move(shape));
  return profile;
}

Profile Profile::formula(const std::string& expression) { return formula(expression, {}); }

Profile Profile::formula(const std::string& expression, const Parameters& parameters) {
  if (const auto value = product_of_parameters(expression, parameters)) return {*value};
  const auto parsed = std::make_shared<Formula>(expression, parameters);
  Profile profile = with_shape(
      {.evaluate = [parsed](std::span<const double> x, double t,
                            std::span<double> values) { parsed->evaluate(x, t, values); },
       .depends_on_x = parsed->uses("x"),
       .depends_on_time = parsed->uses("t"),
       .numbers = parsed->numbers(parameters),
       .is_analytic = parsed->is_analytic()});
  if (!profile.depends_on_x() && !profile.depends_on_time()) profile = profile(0);
  return profile;
}

Profile Profile::table(std::vector<double> x, std::vector<double> values,
                       Interpolation interpolation) {
  const auto curve = interpolate("x", std::move(x), std::move(values), interpolation);
  return with_shape({.evaluate = one_by_one([curve](double at, double) { return (*curve)(at); }),
                     .knots = curve->knots()});
}

Profile Profile::time_table(std::vector<double> t, std::vector<double> values,
                            Interpolation interpolation) {
  const auto curve = interpolate("t", std::move(t), std::move(values), interpolation);
  return with_shape({.evaluate = one_by_one([curve](double, double at) { return (*curve)(at); }),
                     .depends_on_x = false,
                     .depends_on_time = true,
                     .time_knots = curve->knots()});
}

Profile Profile::function(std::function<double(double)> function) {
  return with_shape({one_by_one([f = std::move(function)](double x, double) { return f(x); })});
}

Profile Profile::function_of_t(std::function<double(double)> function) {
  return with_shape(
      {.evaluate = one_by_one([f = std::move(function)](double, double t) { return f(t); }),
       .depends_on_x = false,
       .depends_on_time = true});
}

Profile Profile::function_of_x_and_t(std::function<double(double, double)> function) {
  return array_function(one_by_one(std::move(function)), true);
}

Profile Profile::array_function(ArrayFunction function, bool depends_on_time) {
  return with_shape({.evaluate = std::move(function), .depends_on_time = depends_on_time});
}

Profile Profile::from_viscosity(const Profile& viscosity) {
  if (viscosity.is_constant()) return {0.5 / viscosity(0)};
  Shape shape = *viscosity.shape_;
  shape.memo = make_breaks_memo();
  shape.evaluate = [viscosity](std::span<const double> x, double t, std::span<double> values) {
    viscosity.evaluate(x, t, values);
    for (double& value : values) value = 0.5 / value;
  };
  return with_shape(std::move(shape));
}

double Profile::value(double x, double t) const {
  double result = 0;
  shape_->evaluate({&x, 1}, t, {&result, 1});
  return result;
}

void Profile::evaluate(std::span<const double> x, double t, std::span<double> values) const {
  if (shape_) {
    shape_->evaluate(x, t, values.first(x.size()));
  } else {
    std::fill_n(values.begin(), x.size(), constant_);
  }
}

bool Profile::depends_on_x() const { return shape_ && shape_->depends_on_x; }
bool Profile::depends_on_time() const { return shape_ && shape_->depends_on_time; }

std::span<const double> Profile::knots() const {
  return shape_ ? shape_->knots : std::span<const double>{};
}

Profile Profile::at_time(double t) const {
  if (!depends_on_time()) return *this;
  if (!depends_on_x()) return {value(0, t)};
  return array_function(
      [whole = *this, t](std::span<const double> x, double, std::span<double> values) {
        whole.evaluate(x, t, values);
      });
}

Profile Profile::history_at(double x) const {
  if (!depends_on_time()) return {(*this)(x)};
  return with_shape(
      {.evaluate = one_by_one([whole = *this, x](double t, double) { return whole(x, t); }),
       .knots = shape_->time_knots});
}

Profile Profile::clamped(double from, double to) const {
  if (!depends_on_x()) return *this;
  Shape shape = *shape_;
  shape.memo = make_breaks_memo();
  shape.evaluate = [whole = *this, from, to](std::span<const double> x, double t,
                                             std::span<double> values) {
    if (std::ranges::all_of(x, [&](double at) { return at >= from && at <= to; })) {
      whole.evaluate(x, t, values);
      return;
    }
    std::vector<double> inside(x.begin(), x.end());
    for (double& at : inside) at = std::clamp(at, from, to);
    whole.evaluate(inside, t, values);
  };
  return with_shape(std::move(shape));
}

}  // namespace skewdiff
