#pragma once

#include <filesystem>
#include <memory>
#include <skewdiff/io/file_account.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// A problem as its user wrote it, whose keys can be overridden before it is built. Copies are
/// cheap and independent. Everything here throws InputError for bad input.
class ProblemFile {
 public:
  /// TOML, or JSON with the same keys, or a JSON result, whose "problem" is taken.
  static ProblemFile load(const std::filesystem::path& path);

  /// The same from text. Table files are found relative to `folder`.
  static ProblemFile parse(std::string_view text, const std::filesystem::path& folder = ".");
  /// `text` is UTF-8 with \n between lines, and `name` stands for it in messages.
  static ProblemFile parse(std::string_view text, const std::filesystem::path& folder,
                           std::string_view name);

  /// `key` is a path such as "layer.2.viscosity". `value` is TOML, or else taken as a string.
  void set(std::string_view key, std::string_view value);
  void set(std::string_view key, double value);

  /// For a key that takes a profile. Such a value is null in json().
  void set_profile(std::string_view key, Profile profile);

  /// Reads the tables and validates.
  Problem problem() const;

  /// The problem at one point of a sweep, whose axes are named by their keys.
  Problem problem_at(std::span<const Column> axes, std::span<const double> values) const;

  /// The files of the tables that the keys name.
  std::vector<std::filesystem::path> table_files() const;

  /// The rows and columns that each table file has given to the problems built so far.
  std::vector<FileAccount> accounts() const;

  /// The keys as JSON, with absolute paths to the tables. An infinite number is "inf" or "-inf".
  std::string json() const;
  /// The same for a file in `folder`, with paths that lead from there.
  std::string json(const std::filesystem::path& folder) const;

 private:
  struct Content;
  explicit ProblemFile(Content content);

  std::shared_ptr<const Content> content_;
};

/// ProblemFile::load(path).problem()
Problem load_problem(const std::filesystem::path& path);

}  // namespace skewdiff
