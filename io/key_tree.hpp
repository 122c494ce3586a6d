#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace skewdiff {

/// The keys of a problem, in lower case and in the order of the alphabet.
using KeyTree = nlohmann::json;

/// From TOML, or from JSON if the text starts with a brace, less a result's columns. `name` is for
/// messages.
KeyTree parse_keys(std::string_view text, std::string_view name);

/// JSON that parse_keys reads back, infinities and NaN included.
std::string to_json_text(KeyTree keys);

/// A TOML value, or else the text as a string.
KeyTree parse_value(std::string_view text);

/// The value at a path such as "layer.2.viscosity", which is made if it is missing. A layer's
/// viscosity replaces its diffusivity, and the reverse.
KeyTree& make_path(KeyTree& root, std::string_view path);

/// "layer.2.Viscosity " becomes "layer.2.viscosity".
std::string canonical_path(std::string_view path);

}  // namespace skewdiff
