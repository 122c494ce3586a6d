#include "cli/invocation.hpp"

#include <limits>
#include <stdexcept>

#include "cli/agreement.hpp"
#include "io/result_json.hpp"
#include "model/refuse.hpp"

namespace skewdiff::cli {

Invocation::Invocation(const Arguments& arguments, Team* team)
    : arguments_(arguments),
      options_(options_from(arguments)),
      format_(format_from(arguments)),
      writes_(team == nullptr || team->rank() == 0),
      file_(agreed_problem(arguments, team)) {
  options_.team = team;
  if (writes_) {
    options_.progress = [this](double share) { bar_.show(share); };
    options_.notice = [this](const std::string& message) { tell("warning: " + message); };
  }
  if (const auto plot = arguments.text("plot")) check_plot_name(*plot);
}

ProblemFile Invocation::problem_file() const {
  if (!file_) throw std::logic_error("this command takes no problem");
  return *file_;
}

void Invocation::open_output(const ProblemFile& file) {
  namespace fs = std::filesystem;
  const std::string path = arguments_.text("out").value_or("");
  const std::string plot = arguments_.text("plot").value_or("");
  std::vector<fs::path> inputs = file.table_files();
  inputs.emplace_back(arguments_.problem);
  inputs.insert(inputs.end(), arguments_.data.begin(), arguments_.data.end());
  if (arguments_.takes_data && arguments_.data.empty()) inputs.emplace_back("-");
  std::error_code ignored;
  for (const char* flag : {"out", "plot"}) {
    const std::string output = arguments_.text(flag).value_or("");
    for (const fs::path& input : inputs) {
      if (fs::is_regular_file(output, ignored) &&
          fs::equivalent(output, input == "-" ? "/dev/stdin" : input, ignored))
        refuse("--{} {} would replace an input; give another name", flag, output);
    }
  }
  const auto resolved = [&](const std::string& name) {
    return fs::weakly_canonical(fs::absolute(name), ignored);
  };
  if (!plot.empty() && !path.empty() && resolved(plot) == resolved(path))
    refuse("--out and --plot both name {}; give two names", path);
  if (const std::string ending = ending_of(path);
      ending == ".svg" || ending == ".png" || ending == ".pdf")
    refuse("--out writes CSV or JSON, not {}; for a picture give --plot", ending);
  if (!writes_) return;
  if (!plot.empty()) {
    const OutputFile trial(plot);
  }
  remove_on_interrupt(output_.emplace(path).temporary_path());
  bar_.show(std::numeric_limits<double>::quiet_NaN());
}

JsonObject Invocation::sources(const ProblemFile& file, std::span<const FileAccount> data) const {
  return describe_sources(file, data, folder_of_output(arguments_.text("out").value_or("")));
}

std::string Invocation::json(const ProblemFile& file, const Diagnostics& diagnostics,
                             const JsonObject& body, bool is_changing) const {
  const Options used = as_used(options_, diagnostics, is_changing);
  JsonObject options;
  options.text("command", arguments_.command).merge(describe(used));
  for (const char* grid : {"times", "x"}) {
    if (arguments_.has(grid)) options.text(grid, *arguments_.text(grid));
  }
  if (arguments_.has("vary")) options.texts("vary", arguments_.list("vary"));
  return provenance(sources(file), options, diagnostics).merge(body).str() + "\n";
}

void Invocation::write(std::string_view text) {
  if (!arguments_.has("out")) bar_.clear();
  if (output_) output_->write(text);
}

void Invocation::finish(std::string_view text, const Diagnostics& diagnostics) {
  bar_.stop();
  if (!output_) return;
  output_->write(text);
  output_->commit();
  for (const std::string& warning : diagnostics.warnings) print_message("warning: " + warning);
  if (diagnostics.seed && !options_.seed)
    print_message(fmt::format("--seed {} repeats this run", *diagnostics.seed));
}

void Invocation::plot(const Figure& figure) const { write_plot(figure, *arguments_.text("plot")); }

void Invocation::tell(std::string_view message) {
  bar_.clear();
  print_message(message);
}

}  // namespace skewdiff::cli
