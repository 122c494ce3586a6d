#include "stochastic/lattice/rest_tables.hpp"

#include <bit>

namespace skewdiff {
namespace {

/// The negative binomial law down to 2⁻⁵⁴ of its mode, by P(k + 1)/P(k) = q (n + k)/(k + 1) with
/// the rest probability q.
AliasTable<std::uint32_t>::Law law_of_rests(double stays, double odds) {
  const double rest = odds / (1 + odds);
  const auto ratio = [&](std::uint32_t k) { return rest * (stays + k) / (k + 1); };
  const auto mode = static_cast<std::uint32_t>((stays - 1) * odds);
  AliasTable<std::uint32_t>::Law law;
  double weight = 1;
  for (std::uint32_t k = mode; weight > 0x1p-54; weight *= ratio(k++)) law.emplace_back(k, weight);
  weight = 1;
  for (std::uint32_t k = mode; k > 0 && weight > 0x1p-54; --k) {
    weight /= ratio(k - 1);
    law.emplace_back(k - 1, weight);
  }
  return law;
}

}  // namespace

RestTables::RestTables(double odds) {
  constexpr int digits = 11;
  for (int digit = 0; odds <= 16 && digit < digits; ++digit)
    tables_.emplace_back(law_of_rests(1 << digit, odds));
}

std::uint64_t RestTables::draw(std::uint64_t stays, Random& stream) const {
  Random random = stream;  // a copy can stay in registers
  std::uint64_t rests = 0;
  for (; stays != 0; stays &= stays - 1)
    rests += tables_[static_cast<std::size_t>(std::countr_zero(stays))].draw(random());
  stream = random;
  return rests;
}

}  // namespace skewdiff
