#pragma once

#include <span>
#include <string>
#include <string_view>

namespace skewdiff {

/// A JSON object built member by member, one to a line. Lists stay on one line, and need no tree
/// in memory. A number that is not finite becomes null.
class JsonObject {
 public:
  JsonObject& number(std::string_view key, double value);
  JsonObject& numbers(std::string_view key, std::span<const double> values);
  JsonObject& text(std::string_view key, std::string_view value);
  JsonObject& texts(std::string_view key, std::span<const std::string> values);
  JsonObject& object(std::string_view key, const JsonObject& value);
  JsonObject& objects(std::string_view key, std::span<const JsonObject> values);

  /// `json` must be valid already.
  JsonObject& raw(std::string_view key, std::string_view json);

  /// Takes over the members of another object.
  JsonObject& merge(const JsonObject& other);

  std::string str() const;

 private:
  void begin(std::string_view key);

  std::string members_;
};

}  // namespace skewdiff
