#include "io/numpy_file.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <deque>
#include <nlohmann/json.hpp>
#include <skewdiff/model/limits.hpp>

#include "io/gzip.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::string_view npy_magic = "\x93NUMPY";
constexpr std::string_view zip_magic = "PK\x03\x04";

std::uint64_t unsigned_from(std::string_view bytes, bool is_big_endian = false) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value =
        value << 8 | static_cast<unsigned char>(bytes[is_big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

/// The bytes of a file, whose offsets are not to be trusted.
struct BinaryFile {
  std::string_view bytes;
  std::string_view name;

  [[noreturn]] void reject() const { refuse("{} is damaged or cut short", name); }

  std::string_view part(std::uint64_t offset, std::uint64_t size) const {
    if (offset > bytes.size() || size > bytes.size() - offset) reject();
    return bytes.substr(offset, size);
  }
  std::uint64_t integer(std::uint64_t offset, std::uint64_t size) const {
    return unsigned_from(part(offset, size));
  }
};

/// A type such as "<f8".
struct ItemType {
  char kind;
  std::size_t size;  ///< in bytes
  bool is_big_endian;

  bool is_text() const { return kind == 'U' || kind == 'S'; }
};

ItemType item_type(const std::string& code, std::string_view name) {
  const double count = code.size() > 2 ? parse_number(code.substr(2)).value_or(0) : 0;
  const char kind = code.size() > 2 ? code[1] : '?';
  const bool is_word = count == 4 || count == 8;
  const bool is_integer = kind == 'i' || kind == 'u' || kind == 'b';
  if (!(kind == 'f' && is_word) && !(is_integer && (is_word || count == 1 || count == 2)) &&
      !((kind == 'U' || kind == 'S') && count >= 1 && count <= 4096)) {
    refuse("{} holds items of the type {}; save float64, float32, integers or strings", name,
           in_quotes(code));
  }
  return {kind, static_cast<std::size_t>(count) * (kind == 'U' ? 4 : 1), code[0] == '>'};
}

template <class Number>
void append_digits(std::string& text, Number value) {
  std::array<char, 32> digits{};
  text.append(digits.begin(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

void append_item(std::string& text, std::string_view item, const ItemType& type) {
  if (type.is_text()) {
    const std::size_t step = type.kind == 'U' ? 4 : 1;
    text += '"';
    for (std::size_t i = 0; i < item.size(); i += step) {
      const std::uint64_t code = unsigned_from(item.substr(i, step), type.is_big_endian);
      if (code != 0)
        text += code < ' ' || code > '~' || code == '"' ? '?' : static_cast<char>(code);
    }
    text += '"';
    return;
  }
  const std::uint64_t bits = unsigned_from(item, type.is_big_endian);
  const std::size_t unused_bits = 64 - 8 * type.size;
  if (type.kind == 'i') {
    append_digits(text, static_cast<std::int64_t>(bits << unused_bits) >> unused_bits);
  } else if (type.kind != 'f') {
    append_digits(text, bits);
  } else if (type.size == 4) {
    append_digits(text, std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
  } else {
    append_digits(text, std::bit_cast<double>(bits));
  }
}

struct ArrayColumn {
  std::string name;
  ItemType type;
  std::string_view bytes;  ///< from the first item on
  std::size_t stride;
  std::size_t rows;
};

/// The header is a Python dict of strings, tuples and Booleans, which is nearly JSON.
nlohmann::json parse_npy_header(std::string_view header) {
  std::string json;
  bool is_quoted = false;
  for (const char c : header) {
    is_quoted = is_quoted != (c == '\'');
    if (is_quoted || c == '\'') {
      json += c == '\'' ? '"' : c;
    } else if (c == ')' || c == ']' || c == '}') {
      if (json.ends_with(',')) json.pop_back();
      json += c == '}' ? '}' : ']';
    } else if (c != ' ' && c != 'L') {
      json += c == '(' ? "[" : lower_case({&c, 1});
    }
  }
  return nlohmann::json::parse(json);
}

/// After the magic come the version at byte 6, the header's length at 8, the header and the items.
/// None for a single number. The columns of a matrix are called stem_1, stem_2 and so on.
std::vector<ArrayColumn> npy_columns(const BinaryFile& file, const std::string& stem) try {
  const std::size_t length_size = file.integer(6, 1) == 1 ? 2 : 4;
  const std::string_view text = file.part(8 + length_size, file.integer(8, length_size));
  const std::string_view data = file.bytes.substr(8 + length_size + text.size());
  const nlohmann::json header = parse_npy_header(text);
  const auto shape = header.at("shape").get<std::vector<std::size_t>>();
  const nlohmann::json& description = header.at("descr");
  if (shape.empty()) return {};
  if (shape.size() > (description.is_array() ? 1 : 2))
    refuse("{} has {} dimensions; save rows and columns", file.name, shape.size());
  const std::size_t rows = shape[0];
  const std::size_t width = shape.size() == 2 ? shape[1] : 1;
  if (rows == 0 || width == 0) refuse("{} has no rows of numbers", file.name);

  std::vector<ArrayColumn> columns;
  if (description.is_array()) {
    std::size_t offset = 0;
    for (const nlohmann::json& field : description) {
      if (field.size() != 2) refuse("{} has a field that is itself an array", file.name);
      const ItemType type = item_type(field.at(1).get<std::string>(), file.name);
      columns.push_back({field.at(0).get<std::string>(), type,
                         data.substr(std::min(offset, data.size())), 0, rows});
      offset += type.size;
    }
    if (offset == 0 || data.size() / offset < rows) file.reject();
    for (ArrayColumn& column : columns) column.stride = offset;
  } else {
    const ItemType type = item_type(description.get<std::string>(), file.name);
    if (data.size() / type.size / width < rows) file.reject();
    const bool is_by_column = header.at("fortran_order").get<bool>();
    for (std::size_t c = 0; c < width; ++c) {
      columns.push_back({width == 1 || stem.empty() ? stem : fmt::format("{}_{}", stem, c + 1),
                         type, data.substr(c * type.size * (is_by_column ? rows : 1)),
                         type.size * (is_by_column ? 1 : width), rows});
    }
  }
  // Each further np.save to an open file adds an array, which np.load would leave unread.
  if (data.size() > rows * std::max(columns[0].stride, width * columns[0].type.size))
    refuse("{} has more data after its first array; save one array", file.name);
  return columns;
} catch (const nlohmann::json::exception&) {
  file.reject();
}

/// Walks the zip archive's central directory. `arrays` keeps the bytes that the columns point to.
/// The offsets, in bytes, are those of the format:
///
///   end record    10 number of entries, 16 first entry
///   entry         10 method, 16 CRC-32, 20 stored size, 28, 30 and 32 lengths of the name, the
///   extra
///                 field and the comment, 42 local header, 46 name
///   local header  26 and 28 lengths of the name and the extra field, which begin at 30
std::vector<ArrayColumn> npz_columns(const BinaryFile& zip, std::deque<std::string>& arrays) {
  const std::size_t end = zip.bytes.rfind("PK\x05\x06");
  if (end == std::string_view::npos) zip.reject();
  std::vector<ArrayColumn> columns;
  std::uint64_t room = limits::data_file_bytes;
  std::uint64_t entry = zip.integer(end + 16, 4);
  for (std::uint64_t left = zip.integer(end + 10, 2); left > 0; --left) {
    const std::string_view member = zip.part(entry + 46, zip.integer(entry + 28, 2));
    if (!member.ends_with(".npy"))
      refuse("{} is a zip archive or a workbook; unpack it or export it as text", zip.name);
    const std::uint64_t local = zip.integer(entry + 42, 4);
    const std::string_view stored =
        zip.part(local + 30 + zip.integer(local + 26, 2) + zip.integer(local + 28, 2),
                 zip.integer(entry + 20, 4));
    const bool is_deflated = zip.integer(entry + 10, 2) != 0;
    const std::string& array = arrays.emplace_back(is_deflated ? inflate_raw(stored, room, zip.name)
                                                               : std::string(stored));
    if (array.size() > room || crc32_of(array) != zip.integer(entry + 16, 4)) zip.reject();
    room -= array.size();
    // np.savez calls the arrays that it was given no names for arr_0, arr_1 and so on.
    const std::string stem(member.starts_with("arr_") ? "" : member.substr(0, member.size() - 4));
    for (ArrayColumn& column : npy_columns({array, zip.name}, stem))
      columns.push_back(std::move(column));
    entry += 46 + member.size() + zip.integer(entry + 30, 2) + zip.integer(entry + 32, 2);
  }
  return columns;
}

}  // namespace

bool is_numpy(std::string_view bytes) {
  return bytes.starts_with(npy_magic) || bytes.starts_with(zip_magic);
}

NumpyTable read_numpy(std::string_view bytes, std::string_view name) {
  std::deque<std::string> arrays;
  const std::vector<ArrayColumn> columns = bytes.starts_with(zip_magic)
                                               ? npz_columns({bytes, name}, arrays)
                                               : npy_columns({bytes, name}, "");
  if (columns.empty()) refuse("{} has no rows of numbers", name);
  const std::size_t rows = columns[0].rows;
  if (rows > limits::sample_rows)
    refuse("{} has {} rows; allowed: up to {}", name, rows, limits::sample_rows);
  NumpyTable table;
  for (const ArrayColumn& column : columns) {
    if (column.rows != rows) {
      refuse("{} has {} rows in {} but {} in {}; save arrays of one length", name, rows,
             in_quotes(columns[0].name), column.rows, in_quotes(column.name));
    }
    table.names.push_back(column.name);
    table.pattern += column.type.is_text() ? 't' : 'n';
  }
  if (std::ranges::all_of(table.names, &std::string::empty)) table.names.clear();
  for (std::size_t row = 0; row < rows; ++row) {
    for (const ArrayColumn& column : columns) {
      append_item(table.rows, column.bytes.substr(row * column.stride, column.type.size),
                  column.type);
      table.rows += ',';
    }
    table.rows.back() = '\n';
  }
  return table;
}

}  // namespace skewdiff
