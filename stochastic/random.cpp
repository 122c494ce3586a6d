#include "stochastic/random.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <boost/random/binomial_distribution.hpp>
#include <boost/random/exponential_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <cmath>

namespace skewdiff {

Random::Random(std::uint64_t seed, std::uint64_t walker) {
  std::ranges::copy(r123::Philox4x64()({{walker, 0, 0, 0}}, {{seed, 0}}).v, state_.begin());
}

double Random::normal() { return boost::random::normal_distribution<double>()(*this); }

double Random::exponential() { return boost::random::exponential_distribution<double>()(*this); }

double Random::gamma(double count) {
  if (count <= 1) return count == 1 ? exponential() : 0;
  // Marsaglia and Tsang.
  const double mode = count - 1.0 / 3;
  const double spread = 1 / std::sqrt(9 * mode);
  for (;;) {
    const double x = normal();
    const double root = 1 + spread * x;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * x * x * x * x ||
        std::log(u) < x * x / 2 + mode * (1 - cube + std::log(cube))) {
      return mode * cube;
    }
  }
}

double Random::negative_binomial(double successes, double odds) {
  if (successes == 0 || odds == 0) return 0;
  return poisson(gamma(successes) * odds);
}

double Random::poisson(double mean) {
  // Past this mean Boost's rejection test drowns in rounding, and the skewness is under 1e-5.
  if (mean > 1e10) return std::round(mean + std::sqrt(mean) * normal());
  return mean > 0
             ? static_cast<double>(boost::random::poisson_distribution<std::int64_t>(mean)(*this))
             : 0;
}

double Random::binomial(double trials, double chance) {
  if (chance == 0) return 0;
  // Where Boost's rejection test would drown in rounding, the law is normal or Poisson's.
  if (trials * chance > 1e7)
    return std::round(trials * chance + std::sqrt(trials * chance * (1 - chance)) * normal());
  if (trials > 1e12) return poisson(trials * chance);
  return static_cast<double>(boost::random::binomial_distribution<std::int64_t>(
      static_cast<std::int64_t>(trials), chance)(*this));
}

}  // namespace skewdiff
