#include <algorithm>
#include <skewdiff/validation/reproduce.hpp>

#include "cli/invocation.hpp"
#include "model/refuse.hpp"

namespace skewdiff::cli {
namespace {

ExitStatus reproduce_paper(Invocation& call) {
  const Arguments& arguments = call.arguments();
  if (!arguments.has("out")) refuse("reproduce needs --out DIR");
  if (!call.writes()) return done;
  const std::filesystem::path folder = *arguments.text("out");
  const std::vector<Claim> claims = reproduce(
      folder, {arguments.has("quick"), call.options().seed.value_or(ReproduceOptions().seed),
               call.options().threads, call.options().progress});
  call.finish("", {});
  for (const Claim& claim : claims) {
    if (!claim.holds()) {
      call.tell(fmt::format("failed: {}: {:g} ± {:g}, computed {:g}", claim.statement,
                            claim.expected, claim.tolerance, claim.computed));
    }
  }
  write_file("", fmt::format("{}; see {}\n", outcome_of(claims), (folder / "index.html").string()));
  return std::ranges::all_of(claims, &Claim::holds) ? done : failed;
}

}  // namespace

Command reproduce_command() {
  return {.name = "reproduce",
          .help = "Redraw the paper's figures and test its claims",
          .examples = "  skewdiff reproduce --out report --quick\n",
          .flags = flags_of({{"out", "DIR", "The folder for the report"},
                             {"quick", "", "Use fewer walkers than the paper"}},
                            {"seed", "threads"}),
          .run = reproduce_paper,
          .takes_problem = false};
}

}  // namespace skewdiff::cli
