#pragma once

#include <compare>
#include <cstddef>
#include <memory>
#include <optional>
#include <skewdiff/model/profile.hpp>
#include <vector>

/// Where a profile is smooth, and where it jumps. For a course in time, use Profile::history_at.
namespace skewdiff {

/// What counts as a large change of a profile.
enum class Scale {
  logarithmic,  ///< a factor of e, as for D
  absolute,     ///< a step of 1, as for a potential in kT
  relative      ///< its own size
};

struct Jump {
  double x;
  // The nearest places that have the value of each side.
  double before;
  double after;
};

struct Breaks {
  /// From end to end. Between neighbours the profile is a polynomial of degree 15 to rounding, or
  /// within one row of a table. They include the jumps, and close in on any kink.
  std::vector<double> pieces{};
  /// The same, cut further until the profile changes by less than 1 on its scale, and six Gauss
  /// points reach rounding.
  std::vector<double> fine{};
  /// In order. One may lie on an end, where the formula has the value of the other side.
  std::vector<Jump> jumps{};
  /// The value before, between and after the jumps, wherever that is one number.
  std::vector<std::optional<double>> constants{};
  double lowest = 0;  ///< of the values seen
  double highest = 0;
  /// The error of the profile's own evaluation on its scale, where that is above rounding.
  double noise = 0;
};

/// How closely to look at a formula or a function. A table needs no probes.
struct Probing {
  double left = 0;
  double right = 0;
  Scale scale = Scale::relative;
  std::size_t probes = 16384;  ///< evenly spaced: a narrower feature may be missed
  /// For a vast interval: more probes, in geometric progression from each of these.
  std::vector<double> foci{};
  std::vector<double> places{};  ///< more probes, within the interval

  /// The narrowest piece near x: what happens within less is a jump.
  double narrowest_at(double x) const;

  auto operator<=>(const Probing&) const = default;
};

/// At t = 0. Throws InputError for a pole, for a zero on the logarithmic scale, and for a value
/// that is not finite, with a message that goes on from the profile's name.
std::shared_ptr<const Breaks> breaks_of(const Profile& profile, const Probing& probing);

/// The narrowest piece in an interval: what happens within less is a jump.
double narrowest_piece(double left, double right);

/// What breaks_of has found for one profile.
struct BreaksMemo;
std::shared_ptr<BreaksMemo> make_breaks_memo();

}  // namespace skewdiff
