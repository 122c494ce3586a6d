#include "io/key_tree.hpp"

#include <toml++/toml.h>

#include <cmath>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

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

KeyTree from_json(const KeyTree& node) {
  if (!node.is_structured()) return node;
  KeyTree tree = node.is_object() ? KeyTree::object() : KeyTree::array();
  for (const auto& item : node.items()) {
    node.is_object() ? insert(tree, item.key(), from_json(item.value()))
                     : tree.push_back(from_json(item.value()));
  }
  return tree;
}

KeyTree parse_json(std::string_view text, std::string_view name) {
  const auto prune = [&](int depth, KeyTree::parse_event_t event, const KeyTree& parsed) {
    if (depth > deepest) refuse("{} nests deeper than any key of a problem", name);
    return !(depth == 1 && event == KeyTree::parse_event_t::key && parsed == "columns");
  };
  try {
    const KeyTree tree = KeyTree::parse(text, prune);
    return from_json(tree.contains("version") && tree.contains("problem") ? tree["problem"] : tree);
  } catch (const KeyTree::exception& error) {
    const std::string_view message = error.what();
    refuse("{}: {}", name, message.substr(message.find(']') + 2, 200));
  }
}

/// toml++ recurses once for each part of a dotted key, without a limit.
void check_dots(std::string_view text, std::string_view name) {
  std::size_t dots = 0;
  for (const char c : text) {
    dots = c == '\n' || c == ',' ? 0 : dots + (c == '.' ? 1 : 0);
    if (dots > 2000) refuse("{} has a line with more than 2000 dots, which no problem needs", name);
  }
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
  check_dots(text, name);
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
  check_dots(text, "the value");
  try {
    const toml::table table = toml::parse("value = " + std::string(text));
    if (table.size() == 1) return from_toml(*table.get("value"), 0);
  } catch (const toml::parse_error&) {
    // TOML has no ".5" or "5.".
    if (const auto number = parse_number(text)) return *number;
  }
  return std::string(text);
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
