#pragma once

#include <optional>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <string_view>

#include "cli/arguments.hpp"
#include "cli/settings.hpp"
#include "cli/terminal.hpp"
#include "io/figure.hpp"
#include "io/json_writer.hpp"
#include "io/output_file.hpp"

namespace skewdiff::cli {

/// One run of a command: what all commands share of their input and output.
class Invocation {
 public:
  /// `team` may be null.
  Invocation(const Arguments& arguments, Team* team);

  const Arguments& arguments() const { return arguments_; }
  /// From the flags, with the team and the progress bar.
  const Options& options() const { return options_; }
  std::optional<Format> format() const { return format_; }
  /// Only the first member of a team writes.
  bool writes() const { return writes_; }

  /// PROBLEM, with --set applied.
  ProblemFile problem_file() const;

  /// Call it before the work, so that a wrong path costs none.
  void open_output(const ProblemFile& file);

  /// The members "problem" and "files", with paths that lead from where the output will lie.
  JsonObject sources(const ProblemFile& file, std::span<const FileAccount> data = {}) const;
  /// A whole result: the provenance, and then the members of `body`.
  std::string json(const ProblemFile& file, const Diagnostics& diagnostics, const JsonObject& body,
                   bool is_changing = false) const;

  /// A part of the output, ahead of the rest.
  void write(std::string_view text);
  /// Writes the rest, makes the file appear, and prints the warnings.
  void finish(std::string_view text, const Diagnostics& diagnostics);

  bool plots() const { return writes_ && arguments_.has("plot"); }
  /// To the file that --plot names. Call it only if plots().
  void plot(const Figure& figure) const;

  /// On standard error, at once.
  void tell(std::string_view message);

 private:
  const Arguments& arguments_;
  Options options_;
  std::optional<Format> format_;
  bool writes_;
  std::optional<ProblemFile> file_;
  ProgressBar bar_;
  std::optional<OutputFile> output_;
};

}  // namespace skewdiff::cli
