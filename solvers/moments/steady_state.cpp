#include <cmath>

#include "solvers/elements/modes.hpp"
#include "solvers/elements/sweep.hpp"
#include "solvers/moments/line_summary.hpp"

namespace skewdiff {
namespace {

/// In a closed line, true if the steady supplies add up to 0, so that the amount stays bounded.
bool supplies_balance(const Line& line, Sweep<SecondOrder>& sweep, double rounding) {
  long double net = 0;
  long double size = 0;
  // At s = 0 and without decay, all that a piece is supplied with leaves through its ends.
  for (const Response<SecondOrder>& piece : sweep.responses()) {
    for (const auto& load : piece.load) {
      net += load.plain()[0];
      size += std::abs(load.plain()[0]);
    }
    // A source may also balance within one piece, where the mass that it keeps up shows its size.
    size += 16 * std::abs(piece.integrals[mass_integral].load.plain()[0]) /
            (line.root_time * line.root_time);
  }
  return std::abs(net) <= 4 * rounding * size;
}

}  // namespace

Summary steady_state_of(const Line& line) {
  Summary summary;
  const double rounding = rounding_of(line);
  double& error = summary.diagnostics.error_estimate = rounding;
  // s times the transform of a flux is J₀ + J₁ s + …, so the amount that has passed tends to J₀ t +
  // J₁.
  const SecondOrder s(0, 1);
  Sweep<SecondOrder> sweep(line);
  sweep.excite({s, s, SecondOrder(1), 2});
  if (line.is_closed() && !supplies_balance(line, sweep, rounding)) return summary;

  for (const std::size_t side : both_sides) {
    if (line.is_ring) break;
    SteadyWall& wall = (side == left_side ? summary.steady_left : summary.steady_right).emplace();
    const Termination& end = line.ends[side];
    if (!end.is_open || end.capacity > 0) continue;
    const auto [arriving, sent] = sweep.outflow_parts(side);
    const SecondOrder flux = (arriving - sent).plain();
    const long double size = std::abs(arriving.plain()[0]) + std::abs(sent.plain()[0]);
    if (std::abs(flux[0]) <= 4 * rounding * size) continue;
    wall.steady_flux = end.is_held ? static_cast<double>(flux[0]) : -end.inflow;
    wall.lag_time = end.is_held ? static_cast<double>(-flux[1] / flux[0]) : 0;
    error = std::fmax(error, rounding * static_cast<double>(size / std::abs(flux[0])));
  }
  sweep.spread();
  std::vector<Scaled<SecondOrder>> masses(line.layers);
  for (std::size_t i = 0; i < sweep.responses().size(); ++i) {
    Scaled<SecondOrder>& mass = masses[sweep.responses()[i].layer];
    mass = mass + sweep.integral(i, mass_integral);
  }
  for (const auto& mass : masses)
    summary.steady_mass.push_back(static_cast<double>(mass.plain()[0]));
  return summary;
}

void add_transport(Summary& summary, const Line& ring, double length) {
  // Counting turns with a weight e^χ each, the slowest mode grows at the rate s = Vχ/L + Dχ²/L² +
  // …. It is where the ring's admittance G(s) equals to_right (e^χ − 1) + to_left (e^(−χ) − 1).
  Sweep<SecondOrder> sweep(ring);
  sweep.excite({sweep_variable(ring, SecondOrder(0, 1)), {}, {}, 2});
  const TwoPort<SecondOrder> whole = sweep.whole();
  const Scaled<SecondOrder> taken = sweep.ring_admittance();
  const Scaled<SecondOrder> unit{SecondOrder(taken.value[1]), taken.exponent};
  const SecondOrder right = (whole.to_right / unit).plain();
  const SecondOrder left = (whole.to_left / unit).plain();
  const long double drive = affinity(ring);
  const long double net = drive > 0 ? -std::expm1(-drive) : std::expm1(drive);  // over the larger
  const SecondOrder& larger = drive > 0 ? right : left;
  const long double turns = net * larger[0];
  const long double random = (right[0] + left[0]) / 2;
  const long double spreading =
      random + net * larger[1] * turns - taken.value[2] / taken.value[1] * turns * turns;
  summary.drift_velocity = static_cast<double>(turns * length) + 0.0;
  summary.effective_diffusivity = static_cast<double>(spreading * length * length);
  // Under a strong drive the terms cancel, and under a weak one the affinity is itself a
  // difference.
  const auto cancellation =
      static_cast<double>(random / std::abs(spreading) + (drive == 0 ? 0 : 1 / std::abs(drive)));
  summary.diagnostics.error_estimate += 32 * unit_roundoff<double> * cancellation;
}

}  // namespace skewdiff
