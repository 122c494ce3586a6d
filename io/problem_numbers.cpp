#include "io/problem_numbers.hpp"

#include "io/key_tree.hpp"

namespace skewdiff {
namespace {

void collect_numbers(const KeyTree& tree, const std::string& path,
                     std::map<std::string, double>& numbers) {
  if (tree.is_number()) numbers[path] = tree.get<double>();
  if (!tree.is_structured() || (tree.is_array() && tree.size() > 100 && tree[0].is_number()))
    return;
  std::size_t index = 0;
  for (const auto& item : tree.items()) {
    std::string child = path.empty() ? "" : path + ".";
    child += tree.is_array() ? std::to_string(++index) : item.key();
    collect_numbers(item.value(), child, numbers);
  }
}

}  // namespace

std::map<std::string, double> numbers_of(const ProblemFile& file) {
  std::map<std::string, double> numbers;
  collect_numbers(parse_keys(file.json(), "the problem"), "", numbers);
  return numbers;
}

}  // namespace skewdiff
