#include "io/json_writer.hpp"

#include <nlohmann/json.hpp>

#include "io/spelling.hpp"

namespace skewdiff {
namespace {

std::string json_string(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

void append_json_number(std::string& text, double value) {
  std::isfinite(value) ? append_number(text, value) : void(text += "null");
}

std::string indented(std::string_view json) {
  std::string result;
  result.reserve(json.size() + json.size() / 8);
  for (std::size_t end = 0; (end = json.find('\n')) != std::string_view::npos;
       json.remove_prefix(end + 1)) {
    result.append(json.substr(0, end + 1)).append("  ");
  }
  result += json;
  return result;
}

template <class Value, class Append>
void append_list(std::string& text, std::span<const Value> values, Append append) {
  text += '[';
  for (const Value& value : values) {
    if (&value != values.data()) text += ", ";
    append(text, value);
  }
  text += ']';
}

}  // namespace

void JsonObject::begin(std::string_view key) {
  members_.append(members_.empty() ? "\n  " : ",\n  ").append(json_string(key)).append(": ");
}

JsonObject& JsonObject::raw(std::string_view key, std::string_view json) {
  begin(key);
  members_ += json;
  return *this;
}

JsonObject& JsonObject::number(std::string_view key, double value) {
  begin(key);
  append_json_number(members_, value);
  return *this;
}

JsonObject& JsonObject::numbers(std::string_view key, std::span<const double> values) {
  begin(key);
  append_list(members_, values, append_json_number);
  return *this;
}

JsonObject& JsonObject::text(std::string_view key, std::string_view value) {
  return raw(key, json_string(value));
}

JsonObject& JsonObject::texts(std::string_view key, std::span<const std::string> values) {
  begin(key);
  append_list(members_, values,
              [](std::string& text, const std::string& value) { text += json_string(value); });
  return *this;
}

JsonObject& JsonObject::object(std::string_view key, const JsonObject& value) {
  return raw(key, indented(value.str()));
}

JsonObject& JsonObject::objects(std::string_view key, std::span<const JsonObject> values) {
  begin(key);
  append_list(members_, values,
              [](std::string& text, const JsonObject& value) { text += indented(value.str()); });
  return *this;
}

JsonObject& JsonObject::merge(const JsonObject& other) {
  members_.append(members_.empty() || other.members_.empty() ? "" : ",").append(other.members_);
  return *this;
}

std::string JsonObject::str() const { return members_.empty() ? "{}" : "{" + members_ + "\n}"; }

}  // namespace skewdiff
