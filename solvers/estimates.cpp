#include "solvers/estimates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <skewdiff/model/errors.hpp>

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

struct ColumnState {
  double peak = 0;
  double error = 0;  ///< as a share of the peak or, if negligible, of the typical size
  bool is_negligible = false;
  bool is_nearly_resolved = false;
};

bool may_be_negative(const Request& request, const Quantity& quantity) {
  return request.is_signed || quantity.kind == Kind::mean_x;
}

std::size_t column_length(const Estimates& estimates, const Request& request) {
  return request.is_density() ? estimates.values.size() : estimates.times;
}

ColumnState state_of(const Estimates& estimates, std::size_t first, const Request& request,
                     TypicalSizes& sizes) {
  double peak = 0;
  double error = 0;
  double sum = 0;  // std::max would hide a NaN
  const bool is_signed = may_be_negative(request, request.quantities[first / estimates.times]);
  for (std::size_t i = first; i < first + column_length(estimates, request); ++i) {
    const double size = is_signed ? std::abs(estimates.values[i]) : estimates.values[i];
    peak = std::max(peak, size);
    error = std::max({error, estimates.errors[i], -size});
    sum += estimates.values[i] + estimates.errors[i];
  }
  if (!std::isfinite(sum)) return {.error = HUGE_VAL};
  if (error == 0) return {peak, 0};
  if (error <= request.tolerance * peak) return {peak, error / peak};
  const double typical = sizes.of(request.quantities[first / estimates.times]);
  const bool underflows = peak + error < 1e-290;
  if (peak + error > request.tolerance * typical && !underflows) return {peak, error / peak};
  return {peak, underflows ? 0 : (peak + error) / typical, true,
          !underflows && error < 1e-2 * peak};
}

}  // namespace

void Estimates::leave_undefined(std::span<const std::size_t> entries) {
  for (const std::size_t i : entries) values[i] = errors[i] = 0;
  undefined.insert(undefined.end(), entries.begin(), entries.end());
}

void Estimates::copy_row(std::size_t row, const Estimates& source, std::size_t source_row,
                         double factor) {
  for (std::size_t j = 0; j < times; ++j) {
    values[row * times + j] = factor * source.values[source_row * times + j];
    errors[row * times + j] = factor * source.errors[source_row * times + j];
  }
}

void Estimates::copy_time(std::size_t time, const Estimates& source, std::size_t source_time) {
  for (std::size_t row = 0; row * times < values.size(); ++row) {
    values[row * times + time] = source.values[row * source.times + source_time];
    errors[row * times + time] = source.errors[row * source.times + source_time];
  }
}

const TypicalSizes::Basis& TypicalSizes::basis() {
  if (!basis_) basis_ = compute_();
  return *basis_;
}

double TypicalSizes::of(const Quantity& quantity) {
  basis();
  switch (quantity.kind) {
    case Kind::flux:
      return basis_->amount * basis_->probability[quantity.index] / basis_->duration;
    case Kind::fpt:
      return 1 / basis_->duration;
    case Kind::absorbed:
      return basis_->amount * basis_->supplied * basis_->probability[quantity.index];
    case Kind::density:
    case Kind::reservoir:
      return basis_->amount / basis_->length;
    case Kind::mean_x:
      return std::min(basis_->length, basis_->spread);
    case Kind::variance_x:
    case Kind::msd:
      return 0;  // no spread is negligible
    default:
      return basis_->amount * basis_->supplied;
  }
}

Assessment assess(const Estimates& estimates, const Request& request, TypicalSizes& sizes) {
  Assessment result;
  for (std::size_t first = 0; first < estimates.values.size();
       first += column_length(estimates, request)) {
    const ColumnState column = state_of(estimates, first, request, sizes);
    result.could_improve = result.could_improve || column.is_nearly_resolved;
    result.error = std::max(result.error, column.error);
  }
  return result;
}

Answer enforce_tolerance(Estimates estimates, const Request& request, TypicalSizes& sizes,
                         std::string method) {
  double worst = 0;
  const std::size_t length = column_length(estimates, request);
  for (std::size_t first = 0; first < estimates.values.size(); first += length) {
    const ColumnState column = state_of(estimates, first, request, sizes);
    const Quantity& quantity = request.quantities[first / estimates.times];
    if (!(column.error <= request.tolerance)) {
      const std::string reached = column.error < 1
                                      ? fmt::format("an error of {:.2g} of the peak", column.error)
                                      : "no digit";
      const bool is_best =
          request.integrator == Integrator::automatic || request.integrator == Integrator::contour;
      const char* advice = is_best ? "" : ", or use --integrator contour";
      throw AccuracyError(
          fmt::format("--tol {:g} is out of reach: {} reached {} in {}; ask for a larger one{}",
                      request.tolerance, method, reached, name_of(quantity), advice));
    }
    worst = std::max(worst, column.error);
    const bool is_signed = may_be_negative(request, quantity);
    const bool is_probability =
        !is_signed && (quantity.kind == Kind::absorbed || quantity.kind == Kind::decayed ||
                       quantity.kind == Kind::survival || quantity.kind == Kind::mass);
    for (std::size_t i = first; i < first + length; ++i) {
      double& value = estimates.values[i];
      const double error = estimates.errors[i];
      const double size = is_signed ? std::abs(value) : value;
      const bool is_spare = size + error <= request.tolerance * column.peak;
      if (column.is_negligible || size <= 0) {
        value = 0;
      } else if (is_spare && size < 10 * error) {
        worst = std::max(worst, (size + error) / column.peak);
        value = 0;
      } else if (is_probability) {
        value = std::min(value, 1.0);
      }
    }
  }
  Answer answer{std::move(estimates.values), worst, std::move(method)};
  if (estimates.lacks_tails) {
    answer.warnings.emplace_back(
        "values far under their column's peak meet --tol, but some have fewer than 8 digits of "
        "their "
        "own; --no-tails drops that aim");
  }
  for (const std::size_t i : estimates.undefined)
    answer.values[i] = std::numeric_limits<double>::quiet_NaN();
  if (!estimates.undefined.empty()) {
    answer.warnings.emplace_back(
        "the moments of x are nan at times when next to nothing is inside");
  }
  return answer;
}

}  // namespace skewdiff
