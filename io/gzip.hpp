#pragma once

#include <cstdint>
#include <string>
#include <string_view>

/// Compression, by zlib. `name` is for messages; damaged data and more than `limit` bytes are
/// refused.
namespace skewdiff {

bool is_gzip(std::string_view bytes);

/// All members of a .gz file, one after the other.
std::string gunzip(std::string_view bytes, std::uint64_t limit, std::string_view name);

/// A bare deflate stream, as in a zip archive.
std::string inflate_raw(std::string_view bytes, std::uint64_t limit, std::string_view name);

/// One member of a .gz file. A file may have any number of them.
std::string gzip(std::string_view bytes);

std::uint32_t crc32_of(std::string_view bytes);

}  // namespace skewdiff
