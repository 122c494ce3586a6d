#include "validation/check_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

namespace skewdiff {
namespace {

constexpr std::size_t most_listed_tests = 24;
constexpr std::size_t most_drawn_curves = 3;

void add_fit(JsonObject& json, const std::string& name, const Fit& fit) {
  json.number(name, fit.value).numbers(name + "_interval", std::vector{fit.low, fit.high});
}

}  // namespace

std::string to_string(const CheckReport& report) {
  const auto failed = std::ranges::count(report.tests, false, &CheckTest::passed);
  std::string text =
      report.passed ? fmt::format("pass: {} samples agree with the exact law in all {} tests",
                                  report.samples, report.tests.size())
                    : fmt::format("fail: {} samples depart from the exact law in {} of {} tests",
                                  report.samples, failed, report.tests.size());
  text += fmt::format(" (significance {:g})\n\n{:<32} {:>12} {:>12} {:>10}\n", report.significance,
                      "test", "observed", "expected", "p-value");
  std::vector<CheckTest> tests = report.tests;
  if (tests.size() > most_listed_tests) {
    std::ranges::stable_sort(tests, {}, &CheckTest::p_value);
    tests.resize(most_listed_tests);
  }
  for (const CheckTest& test : tests) {
    text += fmt::format("{:<32} {:>12.6g} {:>12.6g} {:>10.2g}{}\n", test.name, test.observed,
                        test.expected, test.p_value, test.passed ? "" : "  fail");
  }
  if (tests.size() < report.tests.size())
    text += fmt::format("and {} more with larger p-values\n", report.tests.size() - tests.size());
  if (!report.passed) return text + "\n" + report.diagnosis + "\n";
  return text +
         fmt::format(
             "\nThe smallest detectable deviation of the cumulative distribution is {:.2g}: one "
             "that large would be\ncaught 19 times in 20.{}{}\n"
             "The samples allow α from {:.3f} to {:.3f}, and a time scale from {:.4g} to {:.4g}.\n",
             report.detectable, report.caveat.empty() ? "" : " ", report.caveat, report.alpha.low,
             report.alpha.high, report.time_scale.low, report.time_scale.high);
}

std::ostream& operator<<(std::ostream& stream, const CheckReport& report) {
  return stream << to_string(report);
}

JsonObject describe(const CheckOptions& options) {
  JsonObject json;
  json.text("model", name_of(options.model));
  if (options.clock) json.text("clock", name_of(*options.clock));
  return json.number("significance", options.significance).number("allow", options.allow);
}

JsonObject describe(const CheckReport& report) {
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
  JsonObject best_fit;
  add_fit(best_fit, "alpha", report.alpha);
  add_fit(best_fit, "time_scale", report.time_scale);
  if (report.wall_offset) add_fit(best_fit, "wall_offset", *report.wall_offset);
  JsonObject json;
  json.text("verdict", report.passed ? "pass" : "fail")
      .number("samples", static_cast<double>(report.samples));
  json.objects("tests", tests).number("detectable", report.detectable).object("best_fit", best_fit);
  if (!report.caveat.empty()) json.text("caveat", report.caveat);
  if (!report.passed) json.text("diagnosis", report.diagnosis);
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

Figure figure_of(const CheckReport& report) {
  const std::size_t count = std::min(report.curves.size(), most_drawn_curves);
  Figure figure{.panels = std::vector<Panel>(std::max<std::size_t>(2 * count, 1)),
                .columns = std::max<std::size_t>(count, 1)};
  for (std::size_t i = 0; i < count; ++i) {
    const CheckCurve& curve =
        report.curves[count > 1 ? i * (report.curves.size() - 1) / (count - 1) : 0];
    Series residual{.label = "samples − exact", .colour = 0};
    Series samples{.label = "samples", .colour = 0};
    Series exact{.label = "exact", .style = Series::Style::dashed, .colour = -1};
    for (std::size_t k = 0; k < curve.at.size(); ++k) {
      // The flat ends would crowd out the rest.
      const bool is_flat = std::max(curve.observed[k], curve.exact[k]) < 1e-5 ||
                           (curve.observed[k] == curve.observed.back() &&
                            curve.exact.back() - curve.exact[k] < 1e-5);
      if (is_flat && curve.variable == "time") continue;
      residual.x.push_back(curve.at[k]);
      residual.y.push_back(curve.observed[k] - curve.exact[k]);
      samples.y.push_back(curve.observed[k]);
      exact.y.push_back(curve.exact[k]);
    }
    samples.x = exact.x = residual.x;
    const auto limit = [&](double sign, const char* label) {
      return Series{label, residual.x, std::vector<double>(residual.x.size(), sign * curve.limit),
                    Series::Style::dashed, 1};
    };
    const Axis x{curve.variable, curve.variable == "time"};
    figure.panels[i] = {curve.name, x, {"cumulative share"}, {samples, exact}};
    figure.panels[count + i] = {
        "", x, {"residual"}, {residual, limit(1, "limit for a pass"), limit(-1, "")}};
  }
  return figure;
}

}  // namespace skewdiff
