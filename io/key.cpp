#include "io/key.hpp"

#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {

std::string Key::path_to(std::string_view key) const {
  return path_.empty() ? std::string(key) : fmt::format("{}.{}", path_, key);
}

void Key::reject(std::string_view allowed) const {
  std::string shown = value_->is_string()
                          ? in_quotes(value_->get_ref<const std::string&>())
                          : value_->dump(-1, ' ', true, KeyTree::error_handler_t::replace);
  if (value_->is_number_float()) shown = fmt::format("{}", value_->get<double>());
  if (shown.size() > 100) shown = shown.substr(0, 80) + "...";
  refuse("{} = {} is not allowed; {}", path_.empty() ? "the problem" : path_, shown, allowed);
}

void Key::allow(std::initializer_list<std::string_view> keys) const {
  if (!value_->is_object())
    reject(fmt::format("it must be a table with the keys {}", fmt::join(keys, ", ")));
  for (const auto& item : value_->items()) {
    if (std::ranges::find(keys, item.key()) != keys.end()) continue;
    const std::string_view meant =
        path_.empty() && item.key() == "alpha" ? "calculus" : std::string_view(item.key());
    refuse("the key {} is unknown; {}", in_quotes(path_to(item.key())), alternatives(meant, keys));
  }
}

std::optional<Key> Key::find(std::string_view key) const {
  const auto found = value_->find(key);
  return found == value_->end() ? std::nullopt
                                : std::optional(Key(*found, path_to(key), parameters_));
}

Key Key::require(std::string_view key, std::string_view hint) const {
  const auto found = find(key);
  if (!found) refuse("{} is missing; give {}", path_to(key), hint);
  return *found;
}

double Key::number() const {
  if (value_->is_number()) return value_->get<double>();
  if (!value_->is_string() || parameters_ == nullptr) reject("it must be a number");
  if (text() == "inf" || text() == "-inf") return text() == "inf" ? HUGE_VAL : -HUGE_VAL;
  Profile formula;
  try {
    formula = Profile::formula(text(), *parameters_);
  } catch (const InputError& error) {
    refuse("{} must be a number: {}", path_, error.what());
  }
  if (!formula.is_constant()) reject("it must be a number, so its formula cannot use x or t");
  return formula(0);
}

std::optional<double> Key::number_at(std::string_view key) const {
  const auto found = find(key);
  return found ? std::optional(found->number()) : std::nullopt;
}

std::vector<double> Key::numbers() const {
  if (!value_->is_array()) reject("it must be a list of numbers");
  std::vector<double> list;
  list.reserve(value_->size());
  for (const KeyTree& item : *value_) {
    if (!item.is_number() && !item.is_string()) reject("it must be a list of numbers");
    list.push_back(item.is_number() ? item.get<double>() : Key(item, path_, parameters_).number());
  }
  return list;
}

std::array<double, 2> Key::interval() const {
  if (!value_->is_array() || value_->size() != 2) reject("it must be two numbers, [left, right]");
  const std::vector<double> ends = numbers();
  return {ends[0], ends[1]};
}

bool Key::boolean() const {
  if (!value_->is_boolean()) reject("it must be true or false");
  return value_->get<bool>();
}

std::string Key::text() const {
  if (!value_->is_string()) reject("it must be a string in quotes");
  return value_->get<std::string>();
}

std::size_t Key::choice(std::initializer_list<std::string_view> words,
                        std::string_view otherwise) const {
  std::string word = value_->is_string() ? lower_case(trim(text())) : "";
  std::ranges::replace_if(
      word, [](char c) { return c == '_' || c == ' '; }, '-');
  // Itô, in each way that Unicode has of writing it.
  for (const std::string_view ito : {"itô", "itÔ", "itō", "itŌ", "ito\u0302", "ito\u0304"}) {
    if (word == ito) word = "ito";
  }
  const auto* found = std::ranges::find(words, word);
  if (found == words.end()) reject(alternatives(word, words).append(otherwise));
  return static_cast<std::size_t>(found - words.begin());
}

std::vector<Key> Key::tables() const {
  if (value_->is_object()) return {Key(*value_, path_to("1"), parameters_)};
  if (!value_->is_array())
    reject(fmt::format("it must be a list of tables, each under [[{}]]", path_));
  std::vector<Key> items;
  items.reserve(value_->size());
  for (const KeyTree& item : *value_)
    items.emplace_back(item, path_to(std::to_string(items.size() + 1)), parameters_);
  return items;
}

}  // namespace skewdiff
