#include "io/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// Nothing if the bytes are not text in that encoding.
std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1)
    refuse("this system cannot convert from {}; save the file as UTF-8", encoding);
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  std::string text;
  std::array<char, 1 << 16> buffer{};
  char* input = bytes.data();
  for (std::size_t unread = bytes.size(); unread > 0;) {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    if (iconv(handle, &input, &unread, &output, &room) == static_cast<std::size_t>(-1) &&
        errno != E2BIG)
      return std::nullopt;
    text.append(buffer.data(), output);
  }
  return text;
}

/// The encoding that a byte-order mark or the zero bytes of ASCII letters give away, if any.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) return "UTF-16BE";
  return nullptr;
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool precedes_line_end = i + 1 < text.size() && text[i + 1] == '\n';
    if (text[i] != '\r' || !precedes_line_end) text[length++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(length);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::uint64_t limit) {
  return read_bytes(path, [limit](std::string_view /*first_bytes*/) { return limit; });
}

std::string read_bytes(const std::filesystem::path& path,
                       const std::function<std::uint64_t(std::string_view)>& limit_for) {
  const auto fail = [&] {
    refuse("cannot read {}: {}", path.string(), std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> owned(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : owned.get();
  if (!file) fail();
  std::array<char, 1 << 16> buffer;  // NOLINT(*-member-init): written before it is read
  std::string bytes(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file));
  const std::uint64_t limit = limit_for(bytes);
  const auto check_size = [&](std::uint64_t size) {
    if (size > limit) refuse("{} is larger than the limit of {} MiB", path.string(), limit >> 20);
  };
  std::error_code has_no_size;
  if (const auto size = std::filesystem::file_size(path, has_no_size); !has_no_size) {
    check_size(size);
    bytes.reserve(size);
  }
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    check_size(bytes.size() + count);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) fail();
  return bytes;
}

std::string decoded(std::string bytes, std::string_view name) {
  std::optional<std::string> text;
  if (const char* encoding = wide_encoding(bytes)) {
    text = to_utf8(bytes, encoding);
  } else if (std::ranges::all_of(bytes, [](char c) { return (c & 0x80) == 0; })) {
    text = std::move(bytes);
  } else {
    text = to_utf8(bytes, "UTF-8");
    if (!text) text = to_utf8(bytes, "WINDOWS-1252");
  }
  if (!text || text->find('\0') != std::string::npos) {
    refuse("{} is not text in UTF-8, UTF-16 or Windows-1252; unpack it or export it as text", name);
  }
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  while (text->starts_with(mark)) text->erase(0, mark.size());
  // DOS ends a file with Ctrl-Z.
  if (text->ends_with('\x1A')) text->pop_back();
  unify_line_ends(*text);
  return std::move(*text);
}

}  // namespace skewdiff
