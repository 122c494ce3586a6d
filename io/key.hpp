#pragma once

#include <array>
#include <initializer_list>
#include <optional>
#include <skewdiff/model/profile.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "io/key_tree.hpp"

namespace skewdiff {

/// A value in a key tree with its path, so that every refusal names both.
class Key {
 public:
  /// With parameters, which must outlive it, any number under the key may be a formula of them.
  Key(const KeyTree& value, std::string path, const Parameters* parameters = nullptr)
      : value_(&value), path_(std::move(path)), parameters_(parameters) {}

  const KeyTree& value() const { return *value_; }
  const std::string& path() const { return path_; }

  /// Refuses anything but a table with no other keys than these.
  void allow(std::initializer_list<std::string_view> keys) const;

  std::optional<Key> find(std::string_view key) const;
  /// `hint` says what to give if the key is missing.
  Key require(std::string_view key, std::string_view hint) const;

  double number() const;
  std::optional<double> number_at(std::string_view key) const;
  std::vector<double> numbers() const;
  std::array<double, 2> interval() const;
  bool boolean() const;
  std::string text() const;

  /// The index of the value among `words`, in any letter case.
  std::size_t choice(std::initializer_list<std::string_view> words,
                     std::string_view otherwise = {}) const;

  /// The tables of a [[list]]; a lone [table] counts as a list of one.
  std::vector<Key> tables() const;

  [[noreturn]] void reject(std::string_view allowed) const;

 private:
  std::string path_to(std::string_view key) const;

  const KeyTree* value_;
  std::string path_;
  const Parameters* parameters_;
};

}  // namespace skewdiff
