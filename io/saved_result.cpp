#include "io/saved_result.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "io/data_file.hpp"
#include "io/gzip.hpp"

namespace skewdiff {
namespace {

namespace fs = std::filesystem;

/// What the result says under "files" about a table; null if it says nothing.
KeyTree record_of(const KeyTree& result, const std::string& name) {
  for (const KeyTree& record : result.value("files", KeyTree::array())) {
    if (record.contains("file") && record["file"] == name && record.contains("crc32") &&
        record.contains("path") && record["path"].is_string())
      return record;
  }
  return {};
}

/// For /a/b/d.csv: a/b/d.csv, b/d.csv and d.csv, each within `folder`.
std::vector<fs::path> tails_within(const fs::path& folder, const fs::path& path) {
  std::vector<fs::path> tails;
  const fs::path parts = path.lexically_normal().relative_path();
  for (auto first = parts.begin(); first != parts.end(); ++first) {
    fs::path& tail = tails.emplace_back(folder);
    std::for_each(first, parts.end(), [&](const fs::path& part) { tail /= part; });
  }
  return tails;
}

/// The table is where the result says, where it was at first, or under a tail of that path. The
/// checksum tells it from another file of its name. Without a match, the first place that is taken.
std::string locate(const std::string& name, const KeyTree& record, const fs::path& folder) {
  const fs::path origin = record.is_null() ? name : record["path"].get<std::string>();
  std::vector<fs::path> places{folder / name, folder / origin};
  const std::size_t named_places = places.size();
  for (fs::path& tail : tails_within(folder, origin)) places.push_back(std::move(tail));
  const auto is_file = [](const fs::path& place) {
    std::error_code ignored;
    return fs::is_regular_file(place, ignored);
  };
  if (!record.is_null()) {
    for (const fs::path& place : places) {
      if (is_file(place) && record["crc32"] == crc32_of(read_data(place))) return place.string();
    }
    places.resize(named_places);
  }
  const auto found = std::ranges::find_if(places, is_file);
  return found == places.end() ? name : found->string();
}

}  // namespace

void rename_files(KeyTree& keys, const std::function<std::string(const std::string&)>& rename) {
  if (!keys.is_structured()) return;
  for (KeyTree& child : keys) rename_files(child, rename);
  const auto file = keys.find("file");
  if (file != keys.end() && file->is_string()) *file = rename(file->get<std::string>());
}

KeyTree problem_of_result(const KeyTree& result, const fs::path& folder) {
  KeyTree keys = result.at("problem");
  std::map<std::string, std::string> places;
  rename_files(keys, [&](const std::string& name) {
    if (!places.contains(name)) places[name] = locate(name, record_of(result, name), folder);
    return places[name];
  });
  return keys;
}

}  // namespace skewdiff
