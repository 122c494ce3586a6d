#pragma once

#include <boost/math/special_functions/expm1.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <span>

#include "solvers/numerics/complex.hpp"
#include "solvers/numerics/double_double.hpp"

namespace skewdiff {

/// Enough for 8 digits at 1e-30 of the peak, whatever cancels.
using Float57 = boost::multiprecision::number<boost::multiprecision::cpp_bin_float<57>,
                                              boost::multiprecision::et_off>;

/// Transform::evaluate in more digits.
class WideTransform {
 public:
  virtual ~WideTransform() = default;

  virtual void evaluate(std::span<const Complex<DoubleDouble>> nodes,
                        std::span<const std::size_t> outputs,
                        std::span<Complex<DoubleDouble>> values, double delay) = 0;
  virtual void evaluate(std::span<const Complex<Float57>> nodes,
                        std::span<const std::size_t> outputs, std::span<Complex<Float57>> values,
                        double delay) = 0;
};

}  // namespace skewdiff
