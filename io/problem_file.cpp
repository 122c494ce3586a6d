#include <algorithm>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/limits.hpp>

#include "io/problem_schema.hpp"
#include "io/text_file.hpp"

namespace skewdiff {
namespace {

namespace fs = std::filesystem;

/// Makes the paths of table files absolute, so that the keys mean the same anywhere, and lists
/// them.
void anchor_files(KeyTree& tree, const fs::path& folder, std::vector<fs::path>& files) {
  if (!tree.is_structured()) return;
  for (KeyTree& child : tree) anchor_files(child, folder, files);
  const auto file = tree.find("file");
  if (file == tree.end() || !file->is_string()) return;
  std::string name = file->get<std::string>();
  std::error_code ignored;
  // A file from Windows may have backslashes.
  if (!fs::exists(folder / name, ignored)) std::ranges::replace(name, '\\', '/');
  *file = files.emplace_back(folder / name).string();
}

}  // namespace

struct ProblemFile::Content {
  KeyTree keys;
  fs::path folder;
  std::map<std::string, Profile> profiles{};

  KeyTree anchored() const {
    KeyTree tree = keys;
    std::vector<fs::path> files;
    anchor_files(tree, folder, files);
    return tree;
  }
};

ProblemFile::ProblemFile(Content content)
    : content_(std::make_shared<const Content>(std::move(content))) {}

ProblemFile ProblemFile::load(const fs::path& path) {
  const std::string text = decoded(read_bytes(path, limits::problem_file_bytes), path.string());
  return ProblemFile({parse_keys(text, path.string()), fs::absolute(path).parent_path()});
}

ProblemFile ProblemFile::parse(std::string_view text, const fs::path& folder) {
  constexpr std::string_view name = "the problem";
  return ProblemFile({parse_keys(decoded(std::string(text), name), name),
                      fs::absolute(folder.empty() ? "." : folder)});
}

void ProblemFile::set(std::string_view key, std::string_view value) {
  Content changed = *content_;
  make_path(changed.keys, key) = parse_value(value);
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

Problem ProblemFile::problem() const {
  return build_problem(content_->anchored(), content_->profiles);
}

Problem ProblemFile::problem_at(std::span<const Column> axes,
                                std::span<const double> values) const {
  KeyTree keys = content_->anchored();
  for (std::size_t i = 0; i < axes.size(); ++i) make_path(keys, axes[i].name) = values[i];
  return build_problem(keys, content_->profiles);
}

std::vector<fs::path> ProblemFile::table_files() const {
  KeyTree tree = content_->keys;
  std::vector<fs::path> files;
  anchor_files(tree, content_->folder, files);
  return files;
}

std::string ProblemFile::json() const {
  return content_->anchored().dump(-1, ' ', false, KeyTree::error_handler_t::replace);
}

Problem load_problem(const fs::path& path) { return ProblemFile::load(path).problem(); }

}  // namespace skewdiff
