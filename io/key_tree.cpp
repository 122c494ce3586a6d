#include "io/key_tree.hpp"

#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <cmath>
#include <limits>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// Well above the depth of any key of a problem, and well below what a stack can take.
constexpr int deepest = 12;

void insert(KeyTree& object, std::string_view key, KeyTree value) {
  if (!object.emplace(lower_case(key), std::move(value)).second) {
    refuse("the key {} is given twice, in different letter case", in_quotes(key));
  }
}

KeyTree from_toml(const toml::node& node, int depth) {
  if (depth > deepest)
    refuse("line {} nests deeper than any key of a problem", node.source().begin.line);
  KeyTree tree = node.is_table() ? KeyTree::object() : KeyTree::array();
  if (const auto* table = node.as_table()) {
    for (const auto& [key, value] : *table) insert(tree, key.str(), from_toml(value, depth + 1));
  } else if (const auto* array = node.as_array()) {
    for (const auto& value : *array) tree.push_back(from_toml(value, depth + 1));
  } else if (node.is_integer()) {
    tree = node.as_integer()->get();
  } else if (node.is_floating_point()) {
    tree = node.as_floating_point()->get();
  } else if (node.is_boolean()) {
    tree = node.as_boolean()->get();
  } else if (node.is_string()) {
    tree = node.as_string()->get();
  } else {
    refuse("line {} has a date or a time of day; allowed: numbers, strings, true and false",
           node.source().begin.line);
  }
  return tree;
}

/// JSON has no infinity and no NaN, so they are written as text. Release 0.1 wrote null, and
/// allowed them only among a table's unused values.
KeyTree normalised(const KeyTree& node, std::string_view key) {
  if (node == "inf" || node == "-inf" || node == "nan")
    return parse_number(node.get<std::string>()).value_or(0);
  if (node.is_null() && key == "values") return std::numeric_limits<double>::quiet_NaN();
  if (!node.is_structured()) return node;
  KeyTree tree = node.is_object() ? KeyTree::object() : KeyTree::array();
  for (const auto& item : node.items()) {
    node.is_object() ? insert(tree, item.key(),
                              item.key() == "file" || item.key().ends_with("column")
                                  ? item.value()
                                  : normalised(item.value(), item.key()))
                     : tree.push_back(normalised(item.value(), key));
  }
  return tree;
}

void spell_non_finite(KeyTree& node) {
  if (node.is_structured()) {
    for (KeyTree& child : node) spell_non_finite(child);
  } else if (node.is_number_float() && !std::isfinite(node.get<double>())) {
    node = std::isnan(node.get<double>()) ? "nan" : fmt::format("{}", node.get<double>());
  }
}

/// The length of the TOML or JSON string that begins `text`, with its quotes.
std::size_t string_length(std::string_view text) {
  const bool is_triple = text.starts_with(std::string(3, text[0]));
  const std::string_view quotes = text.substr(0, is_triple ? 3 : 1);
  std::size_t end = quotes.size();
  while (end < text.size() && !text.substr(end).starts_with(quotes))
    end += text[end] == '\\' && text[0] == '"' ? 2U : 1U;
  end += quotes.size();
  // A triple-quoted string may end in quotes of its own.
  return std::min(is_triple ? text.find_first_not_of(text[0], end) : end, text.size());
}

/// Python's json module writes Infinity and NaN as bare words.
std::string with_words_quoted(std::string_view text) {
  std::string json;
  while (!text.empty()) {
    std::size_t length = text[0] == '"' ? string_length(text) : 1;
    if (text.starts_with("NaN")) {
      json += R"("nan")";
      length = 3;
    } else if (text.starts_with("Infinity") || text.starts_with("-Infinity")) {
      json += text[0] == '-' ? R"("-inf")" : R"("inf")";
      length = text.find('y') + 1;
    } else {
      json += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return json;
}

KeyTree parse_json(std::string_view text, std::string_view name) {
  std::size_t kept = 0;
  bool is_in_columns = false;
  const auto prune = [&](int depth, KeyTree::parse_event_t event, const KeyTree& parsed) {
    if (depth > deepest) refuse("{} nests deeper than any key of a problem", name);
    if (depth == 1 && event == KeyTree::parse_event_t::key) is_in_columns = parsed == "columns";
    // No problem file within the limit could hold more values.
    if (!is_in_columns && ++kept > limits::problem_file_bytes)
      refuse("{} is larger than the limit of {} MiB", name, limits::problem_file_bytes >> 20);
    return !is_in_columns || depth == 0;
  };
  const bool has_words =
      text.find("NaN") != std::string_view::npos || text.find("Infinity") != std::string_view::npos;
  try {
    return normalised(
        KeyTree::parse(has_words ? std::string_view(with_words_quoted(text)) : text, prune), "");
  } catch (const KeyTree::exception& error) {
    const std::string_view message = error.what();
    refuse("{}: {}", name, message.substr(message.find(']') + 2, 200));
  }
}

/// toml++ recurses once for each part of a dotted key, without a limit.
bool has_overlong_key(std::string_view text) {
  // The dots of numbers count too, up to the next comma or line.
  constexpr std::size_t most_dots = 32;
  std::size_t dots = 0;
  while (!text.empty() && dots <= most_dots) {
    const char c = text[0];
    dots = c == '\n' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (c == '#') {
      text.remove_prefix(std::min(text.find('\n'), text.size()));
    } else {
      text.remove_prefix(c == '"' || c == '\'' ? string_length(text) : 1);
    }
  }
  return dots > most_dots;
}

/// What word processors put in place of a minus, a quote and a space.
std::string plain_punctuation(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = text.substr(i);
    const char three_bytes =
        rest.starts_with("\u2212")
            ? '-'
            : (rest.starts_with("\u201C") || rest.starts_with("\u201D") ? '"' : '\0');
    if (three_bytes != '\0') {
      plain += three_bytes;
      i += 2;
    } else if (rest.starts_with("\u00A0")) {
      plain += ' ';
      ++i;
    } else {
      plain += text[i];
    }
  }
  return plain;
}

}  // namespace

KeyTree parse_keys(std::string_view text, std::string_view name) {
  if (trim(text).starts_with('{')) return parse_json(text, name);
  if (has_overlong_key(text))
    refuse("{} has a key with more parts than any key of a problem", name);
  try {
    return from_toml(toml::parse(text), 0);
  } catch (const toml::parse_error& error) {
    if (const std::string plain = plain_punctuation(text); plain != text)
      return parse_keys(plain, name);
    refuse("{}, line {}: {}", name, error.source().begin.line, error.description());
  }
}

KeyTree parse_value(std::string_view text) {
  text = trim(text);
  if (has_overlong_key(text)) return std::string(text);
  try {
    const toml::table table = toml::parse("value = " + std::string(text));
    if (table.size() == 1) return from_toml(*table.get("value"), 0);
  } catch (const toml::parse_error&) {
    // TOML has no ".5" or "5.".
    if (const auto number = parse_number(text)) return *number;
  }
  return std::string(text);
}

std::string to_json_text(KeyTree keys) {
  spell_non_finite(keys);
  return keys.dump(-1, ' ', false, KeyTree::error_handler_t::replace);
}

std::string canonical_path(std::string_view path) {
  return lower_case(fmt::format("{}", fmt::join(split(path, '.'), ".")));
}

KeyTree& make_path(KeyTree& root, std::string_view path) {
  const std::string canonical = canonical_path(path);
  const std::vector<std::string_view> parts = split(canonical, '.');
  if (parts.size() > deepest)
    refuse("the key {} is longer than any key of a problem", in_quotes(path));
  KeyTree* node = &root;
  for (const std::string_view part : parts) {
    const auto number = parse_number(part);
    if (node->is_null() && number) *node = KeyTree::array();
    if (!node->is_array()) {
      if (!node->is_object()) *node = KeyTree::object();
      if (part == "viscosity") node->erase("diffusivity");
      if (part == "diffusivity") node->erase("viscosity");
      node = &(*node)[std::string(part)];
    } else if (number && *number >= 1 && *number <= static_cast<double>(node->size() + 1) &&
               *number == std::floor(*number)) {
      node = &(*node)[static_cast<std::size_t>(*number) - 1];
    } else {
      refuse("the key {} has {} where a number from 1 to {} belongs", in_quotes(path),
             in_quotes(part), std::max<std::size_t>(node->size(), 1));
    }
  }
  return *node;
}

}  // namespace skewdiff
