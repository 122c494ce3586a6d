#pragma once

#include <skewdiff/model/problem.hpp>
#include <string>
#include <vector>

#include "model/breaks.hpp"

namespace skewdiff {

/// A value of the problem that depends on t, and the stretch of x on which it counts.
struct Course {
  std::string key;
  Profile profile;
  double left = 0;
  double right = 0;
};

std::vector<Course> courses_of(const Problem& problem);

/// A function of time alone, with time as its x, that jumps or bends whenever the course does
/// anywhere: a mean over places, with weights that let no two changes cancel.
Profile trace_of(const Course& course);

/// How to look at a profile from `from` to `to`, in x or in t. Besides even probes it names the
/// places that the numbers in a formula suggest.
Probing probing_for(const Profile& profile, double from, double to, Scale scale);

}  // namespace skewdiff
