#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace skewdiff {

/// The bytes of a file, or of standard input for "-". Refuses more than `limit` of them.
std::string read_bytes(const std::filesystem::path& path, std::uint64_t limit);
/// With a limit that depends on how the file begins.
std::string read_bytes(const std::filesystem::path& path,
                       const std::function<std::uint64_t(std::string_view)>& limit_for);

/// UTF-8 without a byte-order mark and with \n between lines, from UTF-8, UTF-16 or Windows-1252.
/// `name` is for messages.
std::string decoded(std::string bytes, std::string_view name);

}  // namespace skewdiff
