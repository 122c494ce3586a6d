#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "validation/check_output.hpp"
#include "validation/diagnosis.hpp"

namespace skewdiff {
namespace {

/// What a reader of the table must not miss, in sentences.
std::vector<std::string> remarks_on(const FitReport& report) {
  std::vector<std::string> remarks;
  std::vector<std::string> unidentified;
  const std::vector<FittedParameter>& parameters = report.parameters;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const FittedParameter& own = parameters[i];
    if (own.is_on_bound) {
      remarks.push_back(
          fmt::format("{} is on its bound, {:g}: go by its interval, not its standard error.",
                      own.key, own.value));
    }
    if (!own.is_identified) {
      unidentified.push_back(own.key);
      continue;
    }
    if (std::isinf(own.low) || std::isinf(own.high))
      remarks.push_back(fmt::format("The data limit {} on one side at most.", own.key));
    for (std::size_t j = 0; j < i; ++j) {
      if (!parameters[j].is_identified || std::abs(report.correlation[i][j]) < 0.99) continue;
      remarks.push_back(
          fmt::format("The data can hardly tell {} and {} apart: their correlation is {:.4f}.",
                      parameters[j].key, own.key, report.correlation[i][j]));
    }
  }
  if (!unidentified.empty()) {
    remarks.push_back(fmt::format(
        "The data cannot {} {}{}: other values fit as well, so those given are arbitrary.",
        unidentified.size() > 1 ? "tell apart" : "determine", fmt::join(unidentified, " and "),
        unidentified.size() > 1 ? ", or cannot see them" : ""));
  }
  if (report.excluded_calculi) {
    std::vector<std::string> names;
    for (const std::string& name : *report.excluded_calculi)
      names.push_back(calculus_name(name == "ito" ? 0 : (name == "isothermal" ? 1 : 0.5)));
    remarks.push_back(names.empty()
                          ? "At 95 % the data exclude none of the three named calculi."
                          : fmt::format("At 95 % the data exclude: {}.", fmt::join(names, ", ")));
  }
  return remarks;
}

const char* verdict_word(const FitReport& report) {
  if (!report.verdict) return "untested";
  return report.verdict->passed ? "pass" : "fail";
}

std::string verdict_sentence(const FitReport& report) {
  if (!report.verdict) return "the data are too thin, or not of a kind, to test the fit.";
  const CheckReport& verdict = *report.verdict;
  if (verdict.passed) {
    return fmt::format("the data agree with the fitted law in all {} tests.{}{}",
                       verdict.tests.size(), verdict.caveat.empty() ? "" : " ", verdict.caveat);
  }
  const CheckTest& worst = worst_test(verdict);
  return fmt::format(
      "the data depart from the fitted law in {} of {} tests, most in {} (p = {:.2g}).\nThe model "
      "does not describe them, so the intervals are too narrow.",
      std::ranges::count(verdict.tests, false, &CheckTest::passed), verdict.tests.size(),
      worst.name, worst.p_value);
}

}  // namespace

std::string to_string(const FitReport& report) {
  std::string text =
      report.log_likelihood
          ? fmt::format("maximum likelihood on {} samples: log-likelihood {:.4f}\n\n",
                        report.samples, *report.log_likelihood)
          : fmt::format("least squares on {} values: χ² = {:.6g} with {} degrees of freedom\n\n",
                        report.samples, report.chi_square.value_or(NAN),
                        report.samples - report.parameters.size());
  std::size_t width = 12;
  for (const FittedParameter& own : report.parameters) width = std::max(width, own.key.size());
  text += fmt::format("{:<{}} {:>12} {:>15} {:>27}  correlation\n", "key", width, "value",
                      "standard error", "95 % interval");
  for (std::size_t i = 0; i < report.parameters.size(); ++i) {
    const FittedParameter& own = report.parameters[i];
    const int digits = digits_of({own.value, own.low, own.high}, 5);
    text += fmt::format("{:<{}} {:>12.{}g} {:>15.3g} {:>27} {:6.2f}\n", own.key, width, own.value,
                        digits + 1, own.standard_error,
                        fmt::format("{0:.{2}g} to {1:.{2}g}", own.low, own.high, digits),
                        fmt::join(std::span(report.correlation[i]).first(i + 1), ""));
  }
  text += "\n";
  for (const auto& [column, noise] : report.noise)
    text += fmt::format("The noise in {} is estimated as {:.3g}.\n", column, noise);
  for (const std::string& remark : remarks_on(report)) text += remark + "\n";
  return text + fmt::format("{}: {}\n", verdict_word(report), verdict_sentence(report));
}

std::ostream& operator<<(std::ostream& stream, const FitReport& report) {
  return stream << to_string(report);
}

JsonObject describe(const FitReport& report) {
  JsonObject parameters;
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < report.parameters.size(); ++i) {
    const FittedParameter& own = report.parameters[i];
    JsonObject json;
    json.number("value", own.value)
        .number("standard_error", own.standard_error)
        .numbers("interval", std::vector{own.low, own.high})
        .raw("on_bound", own.is_on_bound ? "true" : "false")
        .raw("identified", own.is_identified ? "true" : "false");
    parameters.object(own.key, json);
    rows.push_back(fmt::format("[{}]", fmt::join(report.correlation[i], ", ")));
  }
  JsonObject json;
  json.object("parameters", parameters)
      .raw("correlation", fmt::format("[{}]", fmt::join(rows, ", ")));
  if (report.log_likelihood) json.number("log_likelihood", *report.log_likelihood);
  if (report.chi_square) json.number("chi_square", *report.chi_square);
  JsonObject noise;
  for (const auto& [column, size] : report.noise) noise.number(column, size);
  if (!report.noise.empty()) json.object("noise", noise);
  if (report.excluded_calculi) json.texts("excluded_calculi", *report.excluded_calculi);
  json.number("samples", static_cast<double>(report.samples))
      .number("evaluations", static_cast<double>(report.evaluations))
      .texts("remarks", remarks_on(report))
      .text("verdict", verdict_word(report));
  if (report.verdict) json.objects("tests", describe_tests(*report.verdict));
  return json;
}

std::string to_csv(const FitReport& report) {
  std::string text = "key,value,standard_error,low,high\n";
  for (const FittedParameter& own : report.parameters) {
    text +=
        fmt::format("{},{},{},{},{}\n", own.key, own.value, own.standard_error, own.low, own.high);
  }
  return text;
}

}  // namespace skewdiff
