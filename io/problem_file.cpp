#include <algorithm>
#include <cctype>
#include <skewdiff/io/problem_file.hpp>

#include "io/data_file.hpp"
#include "io/problem_schema.hpp"
#include "io/problem_text.hpp"
#include "io/saved_result.hpp"
#include "io/table_files.hpp"
#include "io/text_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {

namespace fs = std::filesystem;

namespace {

/// True if a formula among the keys has this word, which is in lower case.
bool mentions(const KeyTree& keys, std::string_view name) {
  if (keys.is_structured())
    return std::ranges::any_of(keys, [&](const KeyTree& child) { return mentions(child, name); });
  if (!keys.is_string()) return false;
  std::string words = lower_case(keys.get<std::string>());
  std::ranges::replace_if(
      words, [](unsigned char c) { return std::isalnum(c) == 0 && c != '_' && c < 0x80; }, ' ');
  return std::ranges::count(split(words, ' '), name) > 0;
}

}  // namespace

struct ProblemFile::Content {
  KeyTree keys;
  fs::path folder;
  std::map<std::string, Profile> profiles{};
  std::shared_ptr<TableFiles> tables = std::make_shared<TableFiles>();
  std::shared_ptr<FormulaCache> formulas = std::make_shared<FormulaCache>();

  KeyTree parameters_in_file = keys.value("parameters", KeyTree::object());

  Problem build(const KeyTree& tree) const {
    // A mistyped override would add a parameter, and change nothing.
    const KeyTree parameters = tree.value("parameters", KeyTree::object());
    for (const auto& item : parameters.items()) {
      if (!parameters.is_object() || parameters_in_file.contains(item.key()) ||
          mentions(tree, item.key()))
        continue;
      refuse("the parameter {} is not in the problem, and no formula uses it",
             in_quotes(item.key()));
    }
    return build_problem(tree, sources());
  }

  ProfileSources sources() const { return {profiles, *tables, *formulas}; }

  /// With absolute paths to the tables, so that the keys mean the same anywhere.
  KeyTree anchored() const {
    KeyTree tree = keys;
    rename_files(tree, [&](std::string name) {
      std::error_code ignored;
      // A file from Windows may have backslashes.
      if (!fs::exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
      return (folder / name).string();
    });
    return tree;
  }
};

ProblemFile::ProblemFile(Content content)
    : content_(std::make_shared<const Content>(std::move(content))) {}

ProblemFile ProblemFile::load(const fs::path& path) {
  return parse(read_problem_text(path), fs::absolute(path).parent_path(), data_name(path));
}

ProblemFile ProblemFile::parse(std::string_view text, const fs::path& folder) {
  return parse(decoded(std::string(text), "the problem"), folder, "the problem");
}

ProblemFile ProblemFile::parse(std::string_view text, const fs::path& folder,
                               std::string_view name) {
  const fs::path anchor = fs::absolute(folder.empty() ? "." : folder);
  KeyTree keys = parse_keys(text, name);
  if (keys.contains("version") && keys.contains("problem")) keys = problem_of_result(keys, anchor);
  return ProblemFile({std::move(keys), anchor});
}

void ProblemFile::set(std::string_view key, std::string_view value) {
  Content changed = *content_;
  make_path(changed.keys, key) = parse_value(value);
  changed.tables = std::make_shared<TableFiles>();
  *this = ProblemFile(std::move(changed));
}

void ProblemFile::set(std::string_view key, double value) {
  Content changed = *content_;
  make_path(changed.keys, key) = value;
  *this = ProblemFile(std::move(changed));
}

void ProblemFile::set_profile(std::string_view key, Profile profile) {
  Content changed = *content_;
  make_path(changed.keys, key) = nullptr;
  changed.profiles.insert_or_assign(canonical_path(key), std::move(profile));
  *this = ProblemFile(std::move(changed));
}

Problem ProblemFile::problem() const { return content_->build(content_->anchored()); }

Problem ProblemFile::problem_at(std::span<const Column> axes,
                                std::span<const double> values) const {
  KeyTree keys = content_->anchored();
  for (std::size_t i = 0; i < axes.size(); ++i) make_path(keys, axes[i].name) = values[i];
  return content_->build(keys);
}

std::vector<fs::path> ProblemFile::table_files() const {
  KeyTree keys = content_->anchored();
  std::vector<fs::path> files;
  rename_files(keys, [&](const std::string& name) { return files.emplace_back(name).string(); });
  return files;
}

std::vector<FileAccount> ProblemFile::accounts() const { return content_->tables->accounts(); }

std::string ProblemFile::json() const { return json({}); }

std::string ProblemFile::json(const fs::path& folder) const {
  KeyTree keys = content_->anchored();
  rename_files(keys, [&](const std::string& name) { return path_from(folder, name); });
  return to_json_text(std::move(keys));
}

Problem load_problem(const fs::path& path) { return ProblemFile::load(path).problem(); }

}  // namespace skewdiff
