#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "io/key_tree.hpp"

/// The names of table files among a problem's keys.
namespace skewdiff {

/// Replaces each name by what `rename` makes of it.
void rename_files(KeyTree& keys, const std::function<std::string(const std::string&)>& rename);

/// The keys of the problem that a JSON result holds. The result now lies in `folder`, and may have
/// moved there with its tables or without them.
KeyTree problem_of_result(const KeyTree& result, const std::filesystem::path& folder);

}  // namespace skewdiff
