#pragma once

#include <initializer_list>
#include <skewdiff/model/profile.hpp>
#include <vector>

/// Where to look at a formula on an infinite interval, which no even probes can cover.
namespace skewdiff {

/// The numbers that a formula names, with either sign, and the sums, differences and means of their
/// pairs. Its narrow features tend to lie at these.
std::vector<double> named_places(const Profile& profile);

/// Places beyond `from`, in the direction of `sign` and in that order: 1/64 apart in their
/// distance, from `nearest` to `farthest`, and those that the profiles name.
std::vector<double> samples_beyond(std::initializer_list<Profile> profiles, double from,
                                   double sign, double nearest, double farthest);

}  // namespace skewdiff
