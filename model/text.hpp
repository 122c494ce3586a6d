#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// The trimmed pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The number that is the whole of `text`, in any locale.
std::optional<double> parse_number(std::string_view text);

/// Users' text for a message: in quotes, cut if long, and without control characters.
std::string in_quotes(std::string_view text);

/// "did you mean "b"? allowed: a, b, c"; the question is left out if nothing is near `given`.
std::string alternatives(std::string_view given, std::span<const std::string_view> allowed);

}  // namespace skewdiff
