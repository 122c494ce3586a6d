#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "validation/check_output.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_drawn_curves = 3;

/// The worst curve, and then others that are spread evenly among the rest.
std::vector<const CheckCurve*> drawn_curves(const CheckReport& report) {
  std::vector<const CheckCurve*> rest;
  rest.reserve(report.curves.size());
  for (const CheckCurve& curve : report.curves) rest.push_back(&curve);
  if (rest.empty()) return rest;
  const auto worst = std::ranges::min_element(rest, {}, &CheckCurve::p_value);
  std::vector<const CheckCurve*> drawn{*worst};
  rest.erase(worst);
  const std::size_t more = std::min(rest.size(), most_drawn_curves - 1);
  for (std::size_t i = 0; i < more; ++i)
    drawn.push_back(rest[more > 1 ? i * (rest.size() - 1) / (more - 1) : 0]);
  return drawn;
}

/// A curve above its residuals. `law` is what the exact curve is called.
std::array<Panel, 2> panels_of(const CheckCurve& curve, const std::string& law) {
  const bool is_cumulative = curve.quantity == CheckCurve().quantity;
  const Series::Style style = is_cumulative ? Series::Style::line : Series::Style::points;
  Series data{.label = is_cumulative ? "samples" : "data", .style = style};
  Series exact{.label = law,
               .style = is_cumulative ? Series::Style::dashed : Series::Style::line,
               .colour = -1};
  Series residual{.style = style};
  Series above{.label = "limit for a pass", .style = Series::Style::dashed, .colour = 1};
  Series below{.style = Series::Style::dashed, .colour = 1};
  for (std::size_t k = 0; k < curve.at.size(); ++k) {
    // The flat ends would crowd out the rest.
    const bool is_flat =
        std::max(curve.observed[k], curve.exact[k]) < 1e-5 ||
        (curve.observed[k] == curve.observed.back() && curve.exact.back() - curve.exact[k] < 1e-5);
    if (is_cumulative && is_flat) continue;
    data.x.push_back(curve.at[k]);
    data.y.push_back(curve.observed[k]);
    if (!curve.errors.empty()) data.errors.push_back(curve.errors[k]);
    exact.y.push_back(curve.exact[k]);
    residual.y.push_back(curve.observed[k] - curve.exact[k]);
    above.y.push_back(curve.limits.empty() ? curve.limit : curve.limits[k]);
    below.y.push_back(-above.y.back());
  }
  exact.x = residual.x = above.x = below.x = data.x;
  const bool is_time = curve.variable == "time" || curve.variable == "t";
  const bool is_log = is_time && !data.x.empty() && data.x.front() > 0 &&
                      data.x[data.x.size() / 2] < 0.2 * data.x.back();
  const Axis x{is_time ? "time" : curve.variable, is_log};
  return {Panel{curve.name, x, {curve.quantity}, {data, exact}},
          Panel{"", x, {fmt::format("{} − {}", data.label, law)}, {residual, above, below}}};
}

Figure figure_of_tests(const CheckReport& report, const std::string& law) {
  const std::vector<const CheckCurve*> curves = drawn_curves(report);
  const std::size_t count = std::max<std::size_t>(curves.size(), 1);
  Figure figure{.panels = std::vector<Panel>(2 * count), .columns = count};
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const std::array<Panel, 2> pair = panels_of(*curves[i], law);
    figure.panels[i] = pair[0];
    figure.panels[count + i] = pair[1];
  }
  if (report.tests.empty()) return figure;
  const CheckTest& worst = worst_test(report);
  figure.title = fmt::format("{}: {} {}; the worst test is {}, with p = {:.2g}",
                             report.passed ? "pass" : "fail", report.samples, report.kind,
                             worst.name, worst.p_value);
  return figure;
}

}  // namespace

Figure figure_of(const CheckReport& report) { return figure_of_tests(report, "exact"); }

Figure figure_of(const FitReport& report) {
  return figure_of_tests(report.verdict.value_or(CheckReport{}), "fit");
}

}  // namespace skewdiff
