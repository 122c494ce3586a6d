#include <fmt/format.h>

#include <algorithm>
#include <skewdiff/model/version.hpp>

#include "validation/paper/study.hpp"

namespace skewdiff::paper {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The Itô–Stratonovich paper, recomputed</title>
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
p, li, figcaption { max-width: 50rem; }
table { border-collapse: collapse; display: block; overflow-x: auto; }
th, td { padding: 0.3rem 0.7rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.topic { white-space: nowrap; }
.holds { color: #00694d; }
.fails { color: #b3400b; font-weight: bold; }
figure { margin: 2.5rem 0; }
img { width: 100%; }
img.single { max-width: 40rem; }
</style>
</head>
<body>
)";

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : text) {
    if (c == '<' || c == '>' || c == '&' || c == '"') {
      html += fmt::format("&#{};", static_cast<int>(c));
    } else {
      html += c;
    }
  }
  return html;
}

std::string introduction(const Study& study) {
  const auto held = std::ranges::count_if(study.claims, &Claim::holds);
  return fmt::format(
      "<h1>The Itô–Stratonovich paper, recomputed</h1>\n"
      "<p>H. W. de Haan, M. V. Chubynsky and G. W. Slater, <cite>Monte Carlo Approaches for "
      "Simulating a Particle at a Diffusivity Interface and the “Ito–Stratonovich "
      "Dilemma”</cite>.</p>\n"
      "<p><strong class=\"{}\">{} of {} claims hold.</strong> skewdiff {} computed every number "
      "here, with {} and seed {}. A particle starts on the interface between two fluids, each of "
      "width d/2. The ratio r is the right viscosity over the left one, and t₁ and t₂ are the "
      "times to diffuse across the fast and the slow fluid.</p>\n"
      "<p><a href=\"#departures\">Departures</a> · <a href=\"#figures\">Figures</a> · <a "
      "href=\"#comparison\">Itô against isothermal</a> · <a href=\"#claims\">Claims</a></p>\n",
      held == std::ssize(study.claims) ? "holds" : "fails", held, study.claims.size(), version(),
      study.is_quick() ? "fewer walkers than the paper's" : "the paper's numbers of walkers",
      study.seed());
}

std::string figure_of(const Exhibit& exhibit, bool is_drawn) {
  const std::string image =
      fmt::format(R"(<img src="{}.svg" alt="{}"{}>)", exhibit.name, escaped(exhibit.title),
                  exhibit.figure.panels.size() == 1 ? R"( class="single")" : "");
  return fmt::format(
      "<figure>\n<h3>{}</h3>\n{}\n<figcaption>{} <a "
      "href=\"{}.csv\">Data</a></figcaption>\n</figure>\n",
      escaped(exhibit.title), is_drawn ? image : "<p>Install gnuplot to get this figure.</p>",
      escaped(exhibit.caption), exhibit.name);
}

std::string comparison_table(const Study& study) {
  std::string html = "<table>\n";
  for (const auto& row : study.comparison) {
    html += fmt::format(
        "<tr><{0}>{1}</{0}><{0} class=\"number\">{2}</{0}><{0} class=\"number\">{3}</{0}></tr>\n",
        &row == study.comparison.data() ? "th" : "td", escaped(row[0]), escaped(row[1]),
        escaped(row[2]));
  }
  return html + "</table>\n<p><a href=\"comparison.csv\">Data</a></p>\n";
}

std::string claims_table(const Study& study) {
  std::string html =
      "<p>A deviate is a departure of walkers from an exact value, in standard errors. In Appendix "
      "A, k = (2/d) r<sup>α</sup> √D on the slow side.</p>\n"
      "<table>\n<tr><th>Topic</th><th>What the paper says</th><th "
      "class=\"number\">Expected</th><th class=\"number\">Computed</th><th "
      "class=\"number\">Tolerance</th><th>Verdict</th></tr>\n";
  for (const Claim& claim : study.claims) {
    html += fmt::format(
        "<tr><td class=\"topic\">{0}</td><td>{1}</td><td class=\"number\">{2:.6g}</td><td "
        "class=\"number\">{3:.6g}</td><td class=\"number\">{4:g}</td><td "
        "class=\"{5}\">{5}</td></tr>\n",
        escaped(claim.topic), escaped(claim.statement), claim.expected, claim.computed,
        claim.tolerance, claim.holds() ? "holds" : "fails");
  }
  return html + "</table>\n<p><a href=\"claims.csv\">Data</a></p>\n";
}

}  // namespace

std::string page_of(const Study& study, bool has_figures) {
  std::string html =
      std::string(head) + introduction(study) +
      "<h2 id=\"departures\">Where the exact results depart from the paper</h2>\n<ul>\n";
  for (const std::string& departure : study.departures)
    html += "<li>" + escaped(departure) + "</li>\n";
  html += "</ul>\n<h2 id=\"figures\">Figures</h2>\n";
  for (const Exhibit& exhibit : study.exhibits) html += figure_of(exhibit, has_figures);
  return html + "<h2 id=\"comparison\">Itô against isothermal</h2>\n" + comparison_table(study) +
         "<h2 id=\"claims\">Claims</h2>\n" + claims_table(study) + "</body>\n</html>\n";
}

}  // namespace skewdiff::paper
