#include "model/far_samples.hpp"

#include <algorithm>

#include "model/profile_shape.hpp"

namespace skewdiff {

std::vector<double> named_places(const Profile& profile) {
  if (!profile.depends_on_x()) return {};
  const std::vector<double>& numbers = profile.shape()->numbers;
  std::vector<double> places;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    // Numbers that belong together stand near each other in the text.
    for (std::size_t j = i; j < std::min(numbers.size(), i + 8); ++j) {
      const double sum = numbers[i] + numbers[j];
      for (const double x : {sum / 2, sum, numbers[i] - numbers[j]})
        places.insert(places.end(), {x, -x});
    }
  }
  return places;
}

std::vector<double> samples_beyond(std::initializer_list<Profile> profiles, double from,
                                   double sign, double nearest, double farthest) {
  std::vector<double> x;
  for (double distance = nearest; distance < farthest; distance *= 1 + 1.0 / 64)
    x.push_back(from + sign * distance);
  for (const Profile& profile : profiles) {
    for (const double place : named_places(profile)) {
      if (sign * (place - from) > 0 && sign * (place - from) < farthest / 2) x.push_back(place);
    }
  }
  std::ranges::sort(x, {}, [&](double place) { return sign * place; });
  return x;
}

}  // namespace skewdiff
