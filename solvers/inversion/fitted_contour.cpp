#include "solvers/inversion/fitted_contour.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/inversion/contour_kernels.hpp"
#include "solvers/inversion/wide_transform.hpp"

namespace skewdiff {
namespace {

// s(u) = apex + distance · (−leftward (cosh u − 1) + i upward sinh u). Its arms lean 40° from the
// vertical. Under 45°, even the Gaussian transform of a punctual passage falls along them.
constexpr double leftward = 1.81;
constexpr double upward = 2.15;

constexpr std::size_t nodes_at_once = 8;
constexpr int most_halvings = 7;
constexpr double longest_arm = 40;

template <class Real>
void exponentials(const Complex<Real>& s, std::span<const double> times, Complex<Real>* values) {
  for (const double time : times) *values++ = decay(-s * Real(time)).left;
}

template <class Real>
class Quadrature {
 public:
  using Number = Complex<Real>;
  using Evaluate = std::function<void(std::span<const Number>, std::span<const std::size_t>,
                                      std::span<Number>, double)>;

  Quadrature(Evaluate evaluate, Transform::Traits traits, const Request& request,
             ContourPlace place, std::span<const Entry> entries)
      : evaluate_(std::move(evaluate)), traits_(traits), request_(request), place_(place) {
    sums_.reserve(entries.size());
    for (const Entry& entry : entries) sums_.push_back({.entry = entry});
    if (traits.takes_delay) delay_ = request.times[entries.front().time];
  }

  /// `floor` gives an error that the transform has beyond the rounding of its values.
  void run(const ErrorGoal& goal, const std::function<double(const Entry&)>& floor,
           Estimates& estimates) {
    // Near a saddle the integrand is a Gaussian whose width in u falls as 1/√(distance · t).
    const double latest = request_.times[sums_.back().entry.time];
    double step = 1 / std::sqrt(40 + 5 * place_.distance * latest);
    // A sum whose terms are so large that their rounding exceeds the error it has already is given
    // up.
    for (Sum& sum : sums_) {
      sum.hopeless = estimates.errors[sum.entry.output * estimates.times + sum.entry.time] /
                     (unit_roundoff<Real> * step * place_.distance / 8);
    }
    if (!add_nodes(0, step)) return;
    std::erase_if(sums_, [](const Sum& sum) { return !(sum.size < sum.hopeless); });
    for (int halving = 0; halving < most_halvings && !sums_.empty(); ++halving) {
      for (Sum& sum : sums_) sum.coarse = sum.total;
      if (!add_nodes(step / 2, step)) return;
      step /= 2;
      const double weight = step * place_.distance / std::numbers::pi;
      std::erase_if(sums_, [&](const Sum& sum) {
        const double value = static_cast<double>(sum.total) * weight;
        if (!(sum.size < 256 * sum.hopeless)) return true;
        const double change =
            std::abs(static_cast<double>(sum.total - sum.coarse - sum.coarse)) * weight;
        // Each exponent s·t is rounded too.
        const double exponent =
            (std::abs(place_.shift + place_.distance) +
             std::min(place_.distance, std::sqrt(place_.distance / latest) * 4)) *
            request_.times[sum.entry.time];
        const double rounding =
            unit_roundoff<Real> * (traits_.rounding + 4 * exponent) * sum.size * weight +
            unit_roundoff<double> * (8 + exponent) * std::abs(value) + floor(sum.entry);
        const std::size_t i = sum.entry.output * estimates.times + sum.entry.time;
        if (change + rounding < estimates.errors[i]) {
          estimates.values[i] = value;
          estimates.errors[i] = change + rounding;
        }
        return !(change + rounding > goal(sum.entry.output, value) && change > rounding);
      });
    }
  }

 private:
  struct Sum {
    Entry entry;
    std::size_t output = 0;  ///< into outputs_
    std::size_t time = 0;    ///< into times_
    Real total{};
    Real coarse{};        ///< the total on twice the step
    double size = 0;      ///< Σ |term|
    double last = 0;      ///< |term| at the farthest node
    double hopeless = 0;  ///< a size
  };

  void list_outputs_and_times() {
    outputs_.clear();
    times_.clear();
    std::vector<std::size_t> slot(request_.quantities.size());
    for (Sum& sum : sums_) {
      if (slot[sum.entry.output] == 0) {
        outputs_.push_back(sum.entry.output);
        slot[sum.entry.output] = outputs_.size();
      }
      const double time = request_.times[sum.entry.time] - delay_;
      if (times_.empty() || times_.back() != time) times_.push_back(time);
      sum.output = slot[sum.entry.output] - 1;
      sum.time = times_.size() - 1;
    }
  }

  /// Adds the nodes u = first, first + step, … until their terms are lost in rounding. Returns
  /// false if the contour leaves the region where the transform holds before that.
  bool add_nodes(double first, double step) {
    using std::expm1;
    list_outputs_and_times();
    std::array<Number, nodes_at_once> nodes{};
    std::array<Number, nodes_at_once> slopes{};
    std::vector<Number> values(outputs_.size() * nodes_at_once);
    std::vector<Number> phases(times_.size());
    const Real apex = Real(place_.shift) + Real(place_.distance);
    std::span<Sum> active = sums_;
    for (double index = 0; !active.empty(); index += nodes_at_once) {
      if (index * step > longest_arm) return false;
      for (std::size_t k = 0; k < nodes_at_once; ++k) {
        // cosh u − 1 = (e^u − 1)²/2e^u keeps its digits where u is small and the distance large.
        const Real gain = expm1(Real(first) + Real(step) * Real(index + static_cast<double>(k)));
        const Real excess = gain * gain / (gain + Real(1)) * Real(0.5);
        const Real cosh = excess + Real(1);
        const Real sinh = gain - excess;
        nodes[k] =
            Number{-excess * Real(leftward), sinh * Real(upward)} * Real(place_.distance) + apex;
        slopes[k] = {-sinh * Real(leftward), cosh * Real(upward)};
      }
      if (first == 0 && index == 0) slopes[0] = slopes[0] * Real(0.5);
      evaluate_(nodes, outputs_, values, delay_);
      for (std::size_t k = 0; k < nodes_at_once && !active.empty(); ++k) {
        if (static_cast<double>(nodes[k].im) > traits_.highest_frequency) return false;
        exponentials(nodes[k], std::span<const double>(times_).first(active.back().time + 1),
                     phases.data());
        for (std::size_t i = k; i < values.size(); i += nodes_at_once)
          values[i] = values[i] * slopes[k];
        for (Sum& sum : active)
          add_term(sum, values[sum.output * nodes_at_once + k], phases[sum.time]);
        // The terms of later times die first.
        while (!active.empty() && index + static_cast<double>(k) > 1 &&
               !(active.back().last > unit_roundoff<Real> * active.back().size &&
                 active.back().size < 256 * active.back().hopeless)) {
          active = active.first(active.size() - 1);
        }
      }
      request_.pulse();
    }
    return true;
  }

  static void add_term(Sum& sum, const Number& value, const Number& phase) {
    sum.total = sum.total + (value.re * phase.im + value.im * phase.re);
    sum.last = magnitude(value) * magnitude(phase);
    sum.size += sum.last;
  }

  Evaluate evaluate_;
  Transform::Traits traits_;
  const Request& request_;
  ContourPlace place_;
  double delay_ = 0;  ///< taken out of e^(st) and into F, to keep both in range
  std::vector<Sum> sums_;
  std::vector<std::size_t> outputs_;
  std::vector<double> times_;
};

/// Evaluates F − F(apex) in 31 digits and rounds it to doubles.
class Reduction {
 public:
  Reduction(WideTransform& transform, double apex, std::size_t outputs)
      : transform_(transform), apex_(apex), constants_(outputs) {}

  void evaluate(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<double>> values, double /*delay*/) {
    nodes_.clear();
    for (const auto& node : nodes) nodes_.push_back({node.re, node.im});
    values_.resize(values.size());
    transform_.evaluate(nodes_, outputs, values_, 0);
    for (std::size_t i = 0; i < values.size(); ++i) {
      DoubleDouble& constant = constants_[outputs[i / nodes.size()]];
      // The apex is the first node of all.
      if (const auto& node = nodes[i % nodes.size()]; node.re == apex_ && node.im == 0)
        constant = values_[i].re;
      values[i] = {static_cast<double>(values_[i].re - constant),
                   static_cast<double>(values_[i].im)};
    }
  }

  double constant(std::size_t output) const { return static_cast<double>(constants_[output]); }

 private:
  WideTransform& transform_;
  double apex_;
  std::vector<DoubleDouble> constants_;
  std::vector<Complex<DoubleDouble>> nodes_;
  std::vector<Complex<DoubleDouble>> values_;
};

void sum_on_contour(Transform& transform, const Request& request, ContourPlace place,
                    Precision precision, std::span<const Entry> entries, const ErrorGoal& goal,
                    Estimates& estimates) {
  const Transform::Traits traits = transform.traits();
  const auto calling = [](auto& evaluator) {
    return [&evaluator](auto nodes, auto outputs, auto values, double delay) {
      evaluator.evaluate(nodes, outputs, values, delay);
    };
  };
  const auto none = [](const Entry&) { return 0.0; };
  if (precision == Precision::plain) {
    Quadrature<double>(calling(transform), traits, request, place, entries)
        .run(goal, none, estimates);
  } else if (precision == Precision::reduced) {
    if (traits.takes_delay) return;
    const double apex = place.shift + place.distance;
    Reduction reduction(*transform.wide(), apex, request.quantities.size());
    const auto floor = [&](const Entry& entry) {
      const double time = request.times[entry.time];
      return unit_roundoff<DoubleDouble> * traits.rounding * reduction.constant(entry.output) *
             std::exp(apex * time) * (place.distance + 1 / time);
    };
    Quadrature<double>(calling(reduction), {.rounding = 4}, request, place, entries)
        .run(goal, floor, estimates);
  } else if (precision == Precision::digits_31) {
    Quadrature<DoubleDouble>(calling(*transform.wide()), traits, request, place, entries)
        .run(goal, none, estimates);
  } else {
    Quadrature<Float57>(calling(*transform.wide()), traits, request, place, entries)
        .run(goal, none, estimates);
  }
}

}  // namespace

void improve_on_contour(Transform& transform, const Request& request, ContourPlace place,
                        Precision precision, std::span<const Entry> entries, const ErrorGoal& goal,
                        Estimates& estimates) {
  // One delay keeps F and e^(st) in range only for times that are near it, on the scale of 1/|s|.
  const double reach = transform.traits().takes_delay
                           ? 100 / std::max(std::abs(place.shift + place.distance), place.distance)
                           : HUGE_VAL;
  for (auto first = entries.begin(), end = first; first != entries.end(); first = end) {
    end = std::find_if(first, entries.end(), [&](const Entry& entry) {
      return request.times[entry.time] > request.times[first->time] + reach;
    });
    sum_on_contour(transform, request, place, precision, {first, end}, goal, estimates);
  }
}

}  // namespace skewdiff
