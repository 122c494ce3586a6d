#include "cli/agreement.hpp"

#include <fmt/ranges.h>

#include <set>

#include "cli/settings.hpp"
#include "io/data_file.hpp"
#include "io/gzip.hpp"
#include "io/problem_text.hpp"
#include "model/refuse.hpp"

namespace skewdiff::cli {
namespace {

ProblemFile load_on_all(const std::string& path, Team* team) {
  if (team == nullptr) return ProblemFile::load(path);
  // Launchers give standard input to the first rank only. All take part, whatever they were asked.
  const bool is_piped = path == "-" || path == "/dev/stdin";
  const std::string piped =
      team->exchange(is_piped && team->rank() == 0 ? read_problem_text(path) : "").front();
  return is_piped ? ProblemFile::parse(piped, ".", data_name("-")) : ProblemFile::load(path);
}

void require_same(Team& team, std::string_view what, const std::string& own) {
  const std::vector<std::string> all = team.exchange(own);
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    if (all[rank] == all[0]) continue;
    refuse(
        "ranks 0 and {} were given different {}, but the ranks of a job share one question; for "
        "tasks of their own, give --no-mpi",
        rank, what);
  }
}

/// All that the command line says, but for what may differ among nodes.
std::string question_text(const Arguments& arguments) {
  std::string text = fmt::format("{} {}", arguments.command, fmt::join(arguments.data, "\n"));
  for (const auto& [flag, values] : arguments.flags) {
    if (flag != "threads") text += fmt::format("\n--{} {}", flag, fmt::join(values, "\n"));
  }
  return text;
}

/// The keys and the tables' content, wherever each node keeps them.
std::string problem_text(const ProblemFile& file, const std::filesystem::path& path) {
  std::string text = file.json(std::filesystem::absolute(path).parent_path());
  const std::vector<std::filesystem::path> listed = file.table_files();
  for (const std::filesystem::path& table : std::set(listed.begin(), listed.end())) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(table, ignored))
      text += fmt::format(" {}", crc32_of(read_data(table)));
  }
  return text;
}

}  // namespace

std::optional<ProblemFile> agreed_problem(const Arguments& arguments, Team* team) {
  if (team) require_same(*team, "commands or flags", question_text(arguments));
  if (arguments.problem.empty()) return std::nullopt;
  ProblemFile file = load_on_all(arguments.problem, team);
  for (const std::string& setting : arguments.list("set")) {
    const auto [key, value] = key_and_value("set", setting, "layer.2.viscosity=2000");
    file.set(key, value);
  }
  if (team) require_same(*team, "problems", problem_text(file, arguments.problem));
  return file;
}

}  // namespace skewdiff::cli
