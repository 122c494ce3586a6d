#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/elements/modes.hpp"
#include "solvers/elements/sweep.hpp"
#include "solvers/moments/exit_time_rules.hpp"
#include "solvers/moments/line_summary.hpp"

namespace skewdiff {
namespace {

/// E[e^(−sT); decay] at the s of a sweep that has been spread.
template <class Number>
Scaled<Number> decay_transform(Sweep<Number>& sweep) {
  Scaled<Number> sum{};
  for (std::size_t i = 0; i < sweep.responses().size(); ++i)
    sum = sum + sweep.integral(i, decay_integral);
  return sum;
}

/// E[T_i e^(−sT) · reward] for each layer i. Giving each layer its own s, that is minus the
/// derivative of E[e^(−sT) · reward] with respect to the layer's. The adjoint h turns it into a sum
/// over the layer's pieces, of h (A′ c − load′), with A the two-port's matrix.
template <class Number>
std::vector<Scaled<Number>> times_in_layers(const Line& line, Sweep<Number>& sweep,
                                            Sweep<Number>& adjoint, std::array<double, 2> rewards,
                                            bool counts_decay) {
  using Amplitude = Scaled<Number>;
  const auto slope = [](const Amplitude& a) { return Amplitude{Number(a.value[1]), a.exponent}; };
  adjoint.become_adjoint(sweep, rewards, counts_decay);
  adjoint.spread();
  const auto c = sweep.concentrations();
  const auto h = adjoint.concentrations();
  std::vector<Amplitude> times(line.layers);
  for (std::size_t i = 0; i < sweep.responses().size(); ++i) {
    const Response<Number>& piece = sweep.responses()[i];
    const TwoPort<Number>& port = piece.port;
    Amplitude time = h[i] * (slope({port.left_self}) * c[i] - slope(port.to_left) * c[i + 1] -
                             slope(piece.load[left_side])) +
                     h[i + 1] * (slope({port.right_self}) * c[i + 1] - slope(port.to_right) * c[i] -
                                 slope(piece.load[right_side]));
    if (counts_decay) {
      const IntegralWeights<Number>& decay = piece.integrals[decay_integral];
      time = time - slope(decay.left) * c[i] - slope(decay.right) * c[i + 1] - slope(decay.load);
    }
    times[piece.layer] = times[piece.layer] + time.rescaled();
  }
  return times;
}

/// Sets φ_i = E[T_i/T] = ∫ E[T_i e^(−sT)] ds, and returns its relative error. `longest_time` is
/// E[T²]/E[T].
double add_path_fractions(const Line& line, const Request& request, double longest_time,
                          SummaryValues& summary) {
  std::vector<double>& fractions = summary.mean_path_fraction;
  if (line.layers == 1) {
    fractions = {1};
    return 0;
  }
  const PathFractionRule rule(longest_time);
  for (const double share : summary.time_fraction)
    fractions.push_back(rule.sum_below(share * *summary.mean_time));

  Sweep<FirstOrder> sweep(line);
  Sweep<FirstOrder> adjoint(line);
  std::vector<double> shares(line.layers);
  // Each step multiplies s by e^0.28, so this spans the range of a double.
  for (double k = 0; k < 5000; ++k) {
    const double s = rule.node(k);
    // On the discrete clock a wait of weight e^(−200) counts for nothing.
    sweep.excite(
        {sweep_variable(line,
                        FirstOrder(line.time_step > 0 ? std::min(s, 200 / line.time_step) : s, 1)),
         FirstOrder(1),
         {},
         line.has_decay ? 2U : 0U});
    double remainder = 0;  // of Σφ above s, which is E[e^(−sT)]
    for (const std::size_t side : both_sides)
      remainder += line.ends[side].is_held ? sweep.outflow(side).plain()[0] : 0;
    sweep.spread();
    if (line.has_decay) remainder += decay_transform(sweep).plain()[0];
    const auto times = times_in_layers(line, sweep, adjoint, {1, 1}, line.has_decay);
    double term = 0;
    for (const auto& time : times) term += time.plain()[0];
    // Matter that touches a wall, or decays, leaves a remainder that falls only as a power of s.
    // Once the layers' shares of it no longer change, it is handed out in those shares.
    double unsettled = 0;
    double leverage = 0;  // of the remainder on a φ
    for (std::size_t i = 0; i < line.layers; ++i) {
      const double time = within_range(times[i].plain()[0]);
      fractions[i] += PathFractionRule::step * s * time;
      const double share = term > 0 ? time / term : 0;
      if (fractions[i] > 0) {
        unsettled =
            std::max(unsettled, 16 * remainder * std::abs(share - shares[i]) / fractions[i]);
      }
      if (fractions[i] > 0) leverage = std::max(leverage, share / fractions[i]);
      shares[i] = share;
    }
    request.pulse();
    // That takes it as 1 − Σφ, which is no good for a layer whose φ is near the rounding of 1.
    const bool is_complete = remainder < 1e-15 && remainder * leverage < 1e-15;
    const bool has_settled =
        remainder < 1e-4 && leverage < 1e3 && unsettled < std::min(1e-12, request.tolerance / 100);
    if (!is_complete && !has_settled) continue;
    const double missing = 1 - std::accumulate(fractions.begin(), fractions.end(), 0.0);
    for (std::size_t i = 0; i < line.layers; ++i)
      fractions[i] += missing * (is_complete ? fractions[i] : shares[i]);
    return unsettled + (is_complete ? 0 : 4 * unit_roundoff<double> * leverage) +
           std::max(0.0, std::abs(missing) - remainder);
  }
  return HUGE_VAL;
}

}  // namespace

double rounding_of(const Line& line) {
  const auto is_smooth = [](const Element& element) {
    return std::holds_alternative<SmoothStretch>(element.body);
  };
  const auto pieces = static_cast<double>(std::ssize(line.elements) +
                                          400 * std::ranges::count_if(line.elements, is_smooth));
  // e^(∫ v/D dx) inherits the rounding of its exponent.
  return unit_roundoff<double> * (16 + 4 * std::sqrt(pieces) + 4 * line.forcing) + line.noise;
}

Summary fates_of(const Line& line, const Request& request) {
  Summary summary;
  double& error = summary.diagnostics.error_estimate = rounding_of(line);
  Sweep<SecondOrder> sweep(line);
  Sweep<SecondOrder> adjoint(line);
  sweep.excite(
      {sweep_variable(line, SecondOrder(0, 1)), SecondOrder(1), {}, line.has_decay ? 2U : 0U});

  // A fate's transform E[e^(−sT); fate] is P (1 − s E[T] + s² E[T²]/2 − …).
  SecondOrder all;
  std::vector<long double> occupation(line.layers);
  const auto weigh = [&](const Scaled<SecondOrder>& fate) {
    all = all + fate.plain();
    return std::min(1.0, within_range(fate.plain()[0]));
  };
  for (const std::size_t side : both_sides) {
    if (line.is_ring) break;
    WallSummary& wall = (side == left_side ? summary.left : summary.right).emplace();
    const Scaled<SecondOrder> exit =
        line.ends[side].is_held ? sweep.outflow(side) : Scaled<SecondOrder>{};
    wall.probability = weigh(exit);
    if (exit.value[0] == 0) continue;
    const long double mean = -exit.value[1] / exit.value[0];
    const long double variance = 2 * exit.value[2] / exit.value[0] - mean * mean;
    wall.mean_time = within_range(mean);
    wall.time_variance = within_range(std::max(variance, 0.0L));
    // A punctual passage has a variance that is a small difference. A lattice's may be exactly 0.
    const double cancellation = within_range(
        mean * mean / std::max(variance, line.time_step > 0 ? mean * mean : 1e-30L * mean * mean));
    error = std::max(error, 4 * unit_roundoff<double> * cancellation);
    sweep.spread();
    for (const auto& time :
         times_in_layers(line, sweep, adjoint,
                         {side == left_side ? 1.0 : 0.0, side == left_side ? 0.0 : 1.0}, false)) {
      occupation[wall.time_in_layer.size()] += time.plain()[0];
      wall.time_in_layer.push_back(within_range((time / exit).plain()[0]));
    }
  }
  if (line.has_decay) {
    sweep.spread();
    const Scaled<SecondOrder> decay = decay_transform(sweep);
    summary.decay = {weigh(decay)};
    if (decay.value[0] > 0)
      summary.decay->mean_time = within_range(-decay.value[1] / decay.value[0]);
    // Over all fates, the time in a layer is the integral of its mass.
    std::ranges::fill(occupation, 0);
    for (std::size_t i = 0; i < sweep.responses().size(); ++i)
      occupation[sweep.responses()[i].layer] += sweep.integral(i, mass_integral).plain()[0];
  }
  const long double total = std::accumulate(occupation.begin(), occupation.end(), 0.0L);
  summary.mean_time = within_range(total);
  for (const long double time : occupation)
    summary.time_fraction.push_back(within_range(time / total));
  // Two ways to the mean time, and the sum of the probabilities, expose what the estimate has
  // missed.
  error += within_range(std::abs(total + all[1]) / total + std::abs(all[0] - 1));
  if (!line.is_ring)
    error += add_path_fractions(line, request, within_range(2 * all[2] / total), summary);
  return summary;
}

}  // namespace skewdiff
