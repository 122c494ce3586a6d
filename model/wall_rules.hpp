#pragma once

#include <skewdiff/model/problem.hpp>

namespace skewdiff {

/// Refuses walls that contradict themselves, each other or the medium, and names the mend.
void check_walls(const Problem& problem);

/// Refuses a value of a wall or a membrane that depends on x, or is out of range at t = 0.
void check_course(const std::string& key, const std::optional<Profile>& course,
                  bool may_be_negative);

}  // namespace skewdiff
