#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <skewdiff/model/errors.hpp>
#include <utility>

namespace skewdiff {

/// Throws InputError with a formatted message.
template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> message, Arguments&&... arguments) {
  throw InputError(fmt::format(message, std::forward<Arguments>(arguments)...));
}

}  // namespace skewdiff
