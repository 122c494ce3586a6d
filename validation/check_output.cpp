#include "validation/check_output.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <ostream>

namespace skewdiff {
namespace {

constexpr std::size_t most_listed_tests = 24;

void add_fit(JsonObject& json, const std::string& name, const Fit& fit) {
  json.number(name, fit.value).numbers(name + "_interval", std::vector{fit.low, fit.high});
}

std::string table_of_tests(std::vector<CheckTest> tests) {
  const std::size_t all = tests.size();
  if (all > most_listed_tests) {
    std::ranges::stable_sort(tests, {}, &CheckTest::p_value);
    tests.resize(most_listed_tests);
  }
  std::size_t width = 32;
  for (const CheckTest& test : tests) width = std::max(width, test.name.size());
  std::string text = fmt::format("{:<{}} {:>12} {:>12} {:>10}\n", "test", width, "observed",
                                 "expected", "p-value");
  for (const CheckTest& test : tests) {
    text += fmt::format("{:<{}} {:>12.6g} {:>12.6g} {:>10.2g}{}\n", test.name, width, test.observed,
                        test.expected, test.p_value, test.passed ? "" : "  fail");
  }
  if (tests.size() < all)
    text += fmt::format("and {} more with larger p-values\n", all - tests.size());
  return text;
}

std::string what_a_pass_means(const CheckReport& report) {
  std::string text =
      report.kind == "values"
          ? fmt::format("The smallest detectable deviation is {:.2g} of a column's peak.",
                        report.detectable)
          : fmt::format(
                "The smallest detectable deviation of the cumulative distribution is {:.2g}: one "
                "that "
                "large would be\ncaught 19 times in 20.",
                report.detectable);
  if (!report.caveat.empty()) text += " " + report.caveat;
  const Fit& scale = report.time_scale;
  const bool has_limits = scale.low > 0 && std::isfinite(scale.high);
  const std::string scales =
      has_limits ? fmt::format("a time scale from {:.4g} to {:.4g}", scale.low, scale.high)
                 : "set no limits to the time scale";
  if (std::isnan(report.alpha.value))
    return text + (has_limits ? fmt::format("\nThe {} allow {}.\n", report.kind, scales) : "\n");
  return text + fmt::format("\nThe {} allow α from {:.3f} to {:.3f}, and {}.\n", report.kind,
                            report.alpha.low, report.alpha.high, scales);
}

std::string joined_pairs(const ColumnMap& map) {
  std::string text;
  for (const auto& [role, column] : map)
    text += fmt::format("{}{}={}", text.empty() ? "" : ",", role, column);
  return text;
}

}  // namespace

const CheckTest& worst_test(const CheckReport& report) {
  return *std::ranges::min_element(report.tests, {}, [](const CheckTest& test) {
    return std::pair{test.p_value,
                     -std::abs(test.observed - test.expected) / std::max(test.detectable, 1e-300)};
  });
}

std::string to_string(const CheckReport& report) {
  const auto failed = std::ranges::count(report.tests, false, &CheckTest::passed);
  std::string text = report.passed
                         ? fmt::format("pass: {} {} agree with the exact law in all {} tests",
                                       report.samples, report.kind, report.tests.size())
                         : fmt::format("fail: {} {} depart from the exact law in {} of {} tests",
                                       report.samples, report.kind, failed, report.tests.size());
  text += fmt::format(" (significance {:g})\n\n{}\n", report.significance,
                      table_of_tests(report.tests));
  if (report.passed) {
    text += what_a_pass_means(report);
  } else {
    text += report.diagnosis + "\n";
    text += report.least_allowance
                ? fmt::format("The least allowance that would pass is --allow {:g}.\n",
                              *report.least_allowance)
                : "No allowance would pass.\n";
  }
  if (!report.errors.empty()) {
    text += fmt::format("From coarse to fine the errors are {:.3g} of the peak.\n",
                        fmt::join(report.errors, ", "));
  }
  if (report.order) text += fmt::format("The two finest show the order {:.2f}.\n", *report.order);
  for (const std::string& warning : report.warnings) text += fmt::format("Note: {}.\n", warning);
  return text;
}

std::ostream& operator<<(std::ostream& stream, const CheckReport& report) {
  return stream << to_string(report);
}

JsonObject describe(const CheckOptions& options) {
  JsonObject json;
  json.text("model", name_of(options.model));
  if (options.clock) json.text("clock", name_of(*options.clock));
  if (options.time_scale != 1) json.number("time-scale", options.time_scale);
  if (options.time_offset != 0) json.number("time-offset", options.time_offset);
  return json.number("significance", options.significance).number("allow", options.allow);
}

JsonObject describe(const DataOptions& options) {
  JsonObject json;
  if (!options.map.empty()) json.text("map", joined_pairs(options.map));
  if (!options.by.empty()) json.text("by", joined_pairs(options.by));
  if (options.at) json.number("at", *options.at);
  if (options.until) json.number("until", *options.until);
  if (options.wide) json.raw("wide", "true");
  if (!options.where.empty()) json.text("where", options.where);
  if (!options.axis.empty()) json.text("axis", options.axis);
  if (options.center) json.numbers("center", *options.center);
  return json;
}

std::vector<JsonObject> describe_tests(const CheckReport& report) {
  std::vector<JsonObject> tests;
  for (const CheckTest& test : report.tests) {
    tests.emplace_back()
        .text("name", test.name)
        .number("p_value", test.p_value)
        .raw("passed", test.passed ? "true" : "false");
    tests.back()
        .number("samples", test.samples)
        .number("observed", test.observed)
        .number("expected", test.expected)
        .number("detectable", test.detectable);
  }
  return tests;
}

JsonObject describe(const CheckReport& report) {
  std::vector<JsonObject> causes;
  for (const Cause& cause : report.causes) {
    causes.emplace_back()
        .text("key", cause.key)
        .number("value", cause.fit.value)
        .numbers("interval", std::vector{cause.fit.low, cause.fit.high});
    if (cause.is_factor) causes.back().raw("is_factor", "true");
  }
  JsonObject best_fit;
  add_fit(best_fit, "alpha", report.alpha);
  add_fit(best_fit, "time_scale", report.time_scale);
  if (report.wall_offset) add_fit(best_fit, "wall_offset", *report.wall_offset);
  JsonObject json;
  json.text("verdict", report.passed ? "pass" : "fail")
      .number("samples", static_cast<double>(report.samples));
  json.objects("tests", describe_tests(report))
      .number("detectable", report.detectable)
      .object("best_fit", best_fit);
  json.number("least_allowance", report.least_allowance.value_or(NAN)).objects("causes", causes);
  if (!report.errors.empty()) json.numbers("errors", report.errors);
  if (report.order) json.number("order", *report.order);
  if (!report.caveat.empty()) json.text("caveat", report.caveat);
  if (!report.passed) json.text("diagnosis", report.diagnosis);
  if (!report.warnings.empty()) json.texts("warnings", report.warnings);
  return json;
}

std::string to_csv(const CheckReport& report) {
  std::string text = "name,p_value,passed,samples,observed,expected,detectable\n";
  for (const CheckTest& test : report.tests) {
    text += fmt::format("{},{},{:d},{},{},{},{}\n", test.name, test.p_value, test.passed,
                        test.samples, test.observed, test.expected, test.detectable);
  }
  return text;
}

int digits_of(const Fit& fit, int fewest) {
  const double needed = std::log10(std::abs(fit.value) / (fit.high - fit.low)) + 2;
  return std::isfinite(needed) ? std::clamp(static_cast<int>(needed), fewest, 15) : fewest;
}

}  // namespace skewdiff
