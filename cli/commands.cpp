#include "cli/commands.hpp"

#include <algorithm>
#include <skewdiff/io/csv.hpp>
#include <skewdiff/model/version.hpp>
#include <skewdiff/query/questions.hpp>
#include <skewdiff/query/sweep.hpp>
#include <skewdiff/validation/reproduce.hpp>

#include "cli/settings.hpp"
#include "cli/terminal.hpp"
#include "io/output_file.hpp"
#include "io/result_json.hpp"
#include "io/table_figure.hpp"
#include "model/refuse.hpp"
#include "validation/check_output.hpp"

namespace skewdiff::cli {
namespace {

class Invocation {
 public:
  Invocation(const Arguments& arguments, Team* team)
      : arguments_(arguments),
        options_(options_from(arguments)),
        format_(format_from(arguments)),
        writes_(team == nullptr || team->rank() == 0) {
    options_.team = team;
    if (writes_) options_.progress = [this](double share) { bar_.show(share); };
    if (const auto plot = arguments.text("plot")) check_plot_name(*plot);
  }

  ExitStatus answer() {
    const ProblemFile file = problem_from(arguments_);
    const std::vector<Column> axes = axes_from(arguments_);
    const bool is_lone_summary = arguments_.command == "summary" && axes.empty();
    if (is_lone_summary && arguments_.has("plot"))
      refuse("--plot needs --vary on summary: one summary has no curve");
    const std::optional<Problem> problem =
        axes.empty() ? std::optional(file.problem()) : std::nullopt;
    const std::vector<double> times = grid_from(arguments_, "times");
    const std::vector<double> x = grid_from(arguments_, "x");
    const auto ask = [&](const Problem& asked, const Options& options) {
      if (arguments_.command == "curves") return curves(asked, times, options);
      return arguments_.command == "density" ? density(asked, times, x, options)
                                             : to_table(summary(asked, options));
    };
    const auto ask_at = [&](std::span<const double> values, const Options& options) {
      return ask(file.problem_at(axes, values), options);
    };

    open_output(file);
    if (is_lone_summary && format_ != Format::csv) {
      const Summary result = summary(*problem, options_);
      finish(json(file, result.diagnostics, describe(result)), result.diagnostics);
      return done;
    }
    const Table table = problem ? ask(*problem, options_) : sweep(axes, ask_at, options_);
    finish(format_ == Format::json ? json(file, table.diagnostics, describe(table)) : to_csv(table),
           table.diagnostics);
    if (writes_ && arguments_.has("plot"))
      write_plot(figure_of(table, axes.size()), *arguments_.text("plot"));
    return done;
  }

  ExitStatus draw_samples() {
    const ProblemFile file = problem_from(arguments_);
    const Problem problem = file.problem();
    const std::vector<double> times = grid_from(arguments_, "times");
    open_output(file);
    if (format_ == Format::json) {
      const Table table = sample(problem, times, options_);
      finish(json(file, table.diagnostics, describe(table)), table.diagnostics);
      return done;
    }
    bool is_first = true;
    const Diagnostics diagnostics = sample(problem, times, options_, [&](const Table& rows) {
      if (!arguments_.has("out")) bar_.clear();
      if (output_) output_->write(to_csv(rows, std::exchange(is_first, false)));
    });
    finish("", diagnostics);
    return done;
  }

  ExitStatus check_samples() {
    if (!writes_) return done;
    const ProblemFile file = problem_from(arguments_);
    const Problem problem = file.problem();
    CheckOptions options{.model = options_.model, .clock = options_.clock};
    options.significance = number_from(arguments_, "significance").value_or(options.significance);
    options.allow = number_from(arguments_, "allow").value_or(0);
    if (arguments_.samples.empty() && input_is_terminal())
      refuse("check needs a file of samples, or - for standard input");
    const Table samples = load_samples(arguments_.samples.empty() ? "-" : arguments_.samples,
                                       column_map_from(arguments_));
    open_output(file);
    const CheckReport report = check(problem, samples, options);
    JsonObject json;
    json.text("version", version())
        .raw("problem", file.json())
        .object("options", describe(options))
        .merge(describe(report));
    finish(!format_ ? to_string(report)
                    : (format_ == Format::json ? json.str() + "\n" : to_csv(report)),
           {});
    if (arguments_.has("plot")) write_plot(figure_of(report), *arguments_.text("plot"));
    return report.passed ? done : failed;
  }

  ExitStatus reproduce_paper() {
    if (!arguments_.has("out")) refuse("reproduce needs --out DIR");
    if (!writes_) return done;
    const std::filesystem::path folder = *arguments_.text("out");
    const std::vector<Claim> claims =
        reproduce(folder, {arguments_.has("quick"), options_.seed.value_or(ReproduceOptions().seed),
                           options_.threads, options_.progress});
    bar_.clear();
    for (const Claim& claim : claims) {
      if (!claim.holds()) {
        print_message(fmt::format("failed: {}: {:g} ± {:g}, computed {:g}", claim.statement,
                                  claim.expected, claim.tolerance, claim.computed));
      }
    }
    const auto held = std::ranges::count_if(claims, &Claim::holds);
    write_file("", fmt::format("{} of {} claims hold; see {}\n", held, claims.size(),
                               (folder / "index.html").string()));
    return held == std::ssize(claims) ? done : failed;
  }

 private:
  /// Before the work, so that a wrong path costs none.
  void open_output(const ProblemFile& file) {
    namespace fs = std::filesystem;
    const std::string path = arguments_.text("out").value_or("");
    const std::string plot = arguments_.text("plot").value_or("");
    std::vector<fs::path> inputs = file.table_files();
    inputs.insert(inputs.end(), {arguments_.problem, arguments_.samples});
    std::error_code ignored;
    for (const fs::path& input : inputs) {
      if (fs::equivalent(path, input, ignored))
        refuse("--out {} would replace an input; give another name", path);
    }
    const auto resolved = [&](const std::string& name) {
      return fs::weakly_canonical(fs::absolute(name), ignored);
    };
    if (!plot.empty() && !path.empty() && resolved(plot) == resolved(path))
      refuse("--out and --plot both name {}; give two names", path);
    if (writes_ && !plot.empty()) {
      const OutputFile trial(plot);
    }
    if (writes_) remove_on_interrupt(output_.emplace(path).temporary_path());
  }

  std::string json(const ProblemFile& file, const Diagnostics& diagnostics,
                   const JsonObject& body) const {
    Options used = options_;
    used.seed = diagnostics.seed;
    JsonObject options;
    options.text("command", arguments_.command).merge(describe(used));
    for (const char* grid : {"times", "x"}) {
      if (arguments_.has(grid)) options.text(grid, *arguments_.text(grid));
    }
    if (arguments_.has("vary")) options.texts("vary", arguments_.list("vary"));
    return provenance(file.json(), options, diagnostics).merge(body).str() + "\n";
  }

  void finish(std::string_view text, const Diagnostics& diagnostics) {
    bar_.clear();
    if (!output_) return;
    output_->write(text);
    output_->commit();
    for (const std::string& warning : diagnostics.warnings) print_message("warning: " + warning);
    if (diagnostics.seed && !options_.seed)
      print_message(fmt::format("--seed {} repeats this run", *diagnostics.seed));
  }

  const Arguments& arguments_;
  Options options_;
  std::optional<Format> format_;
  bool writes_;
  ProgressBar bar_;
  std::optional<OutputFile> output_;
};

}  // namespace

ExitStatus run(const Arguments& arguments, Team* team) {
  Invocation invocation(arguments, team);
  if (arguments.command == "sample") return invocation.draw_samples();
  if (arguments.command == "check") return invocation.check_samples();
  return arguments.command == "reproduce" ? invocation.reproduce_paper() : invocation.answer();
}

}  // namespace skewdiff::cli
