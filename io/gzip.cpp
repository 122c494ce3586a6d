#include "io/gzip.hpp"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <new>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

// zlib takes the kind of wrapper from the sign and size of the window's logarithm.
constexpr int gzip_window = MAX_WBITS + 16;
constexpr int raw_window = -MAX_WBITS;

/// One call of inflate or deflate, from the front of `input` to the end of `output`.
int advance(z_stream& stream, int (*step)(z_streamp, int), int at_end, std::string_view& input,
            std::string& output) {
  std::array<char, 1 << 16> buffer;  // NOLINT(*-member-init): written before it is read
  const std::size_t offered = std::min<std::size_t>(input.size(), 1 << 20);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));  // NOLINT(*-cast)
  stream.avail_in = static_cast<uInt>(offered);
  stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
  stream.avail_out = buffer.size();
  const int status = step(&stream, offered == input.size() ? at_end : Z_NO_FLUSH);
  input.remove_prefix(offered - stream.avail_in);
  output.append(buffer.data(), buffer.size() - stream.avail_out);
  return status;
}

/// Appends one stream to `output`, and returns the bytes that follow it.
std::string_view inflate_one(std::string_view input, int window, std::uint64_t limit,
                             std::string_view name, std::string& output) {
  z_stream stream{};
  if (inflateInit2(&stream, window) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> owner(&stream, inflateEnd);
  int status = Z_OK;
  while (status == Z_OK) {
    status = advance(stream, inflate, Z_NO_FLUSH, input, output);
    if (output.size() > limit)
      refuse("{} unpacks to more than the limit of {} MiB", name, limit >> 20);
  }
  if (status != Z_STREAM_END)
    refuse("{} cannot be unpacked: {}", name, stream.msg ? stream.msg : "it is cut short");
  return input;
}

}  // namespace

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view bytes, std::uint64_t limit, std::string_view name) {
  std::string output;
  // Tapes and some archivers pad with zeros.
  while (bytes.find_first_not_of('\0') != std::string_view::npos)
    bytes = inflate_one(bytes, gzip_window, limit, name, output);
  return output;
}

std::string inflate_raw(std::string_view bytes, std::uint64_t limit, std::string_view name) {
  std::string output;
  inflate_one(bytes, raw_window, limit, name, output);
  return output;
}

std::string gzip(std::string_view bytes) {
  z_stream stream{};
  // Digits gain little from a longer search.
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, gzip_window, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> owner(&stream, deflateEnd);
  std::string output;
  while (advance(stream, deflate, Z_FINISH, bytes, output) == Z_OK) {
  }
  return output;
}

std::uint32_t crc32_of(std::string_view bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace skewdiff
