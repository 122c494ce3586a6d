#pragma once

#include <array>
#include <skewdiff/model/problem.hpp>

#include "model/breaks.hpp"

namespace skewdiff {

/// One of a layer's profiles.
struct LayerKey {
  const char* name;
  Profile Layer::*profile;
  Scale scale;
};

inline constexpr std::array<LayerKey, 6> layer_keys{{
    {"diffusivity", &Layer::diffusivity, Scale::logarithmic},
    {"drift", &Layer::drift, Scale::relative},
    {"potential", &Layer::potential, Scale::absolute},
    {"decay", &Layer::decay, Scale::relative},
    {"initial", &Layer::initial, Scale::relative},
    {"source", &Layer::source, Scale::relative},
}};

}  // namespace skewdiff
