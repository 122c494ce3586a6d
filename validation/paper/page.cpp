#include <fmt/format.h>

#include <algorithm>
#include <skewdiff/model/version.hpp>

#include "validation/paper/study.hpp"
#include "validation/paper/typeset.hpp"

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
var { font-family: serif; font-size: 1.1em; }
sup, sub { line-height: 0; white-space: nowrap; }
math { font-size: 1.15em; }
.formulas td { vertical-align: middle; padding: 0.6rem 0.7rem; }
figure { margin: 2.5rem 0; }
img { width: 100%; }
img.single { max-width: 40rem; }
</style>
</head>
<body>
)";

std::string introduction(const Study& study) {
  return fmt::format(
      "<h1>The Itô–Stratonovich paper, recomputed</h1>\n"
      "<p>Hendrick W. de Haan, Mykyta V. Chubynsky and Gary W. Slater, <cite>Monte Carlo "
      "Approaches for Simulating a Particle at a Diffusivity Interface and the “Ito–Stratonovich "
      "Dilemma”</cite> (2012), arXiv:1208.5081.</p>\n"
      "<p><strong class=\"{}\">{}.</strong></p>\n<p>skewdiff {} computed every number here, with "
      "{} "
      "and seed {}.</p>\n"
      "<p><a href=\"#formulas\">Formulas</a> · <a href=\"#departures\">Departures</a> · <a "
      "href=\"#figures\">Figures</a> · <a href=\"#comparison\">Table I</a> · <a "
      "href=\"#claims\">The paper's claims</a> · <a href=\"#walkers\">Checks of the "
      "walkers</a></p>\n"
      "<h2 id=\"formulas\">The system and the paper's formulas</h2>\n<p>{}</p>\n"
      "<table class=\"formulas\">\n{}</table>\n",
      std::ranges::all_of(study.claims, &Claim::holds) ? "holds" : "fails",
      outcome_of(study.claims), version(),
      study.is_quick() ? "fewer walkers than the paper's" : "the paper's numbers of walkers",
      study.seed(),
      typeset("A particle starts on the interface between two fluids, each of width d/2, with the "
              "viscosities η_L and η_R. The calculus α is 0 for Itô, ½ for Stratonovich and 1 for "
              "the isothermal one. The times to diffuse across the fast and the slow fluid are t₁ "
              "and t₂."),
      formula_rows());
}

std::string figure_of(const Exhibit& exhibit, bool is_drawn) {
  const std::string image =
      fmt::format(R"(<img src="{}.svg" alt="{}"{}>)", exhibit.name, escaped(exhibit.title),
                  exhibit.figure.panels.size() == 1 ? R"( class="single")" : "");
  return fmt::format(
      "<figure>\n<h3>{}. {}</h3>\n{}\n<figcaption>{} <a "
      "href=\"{}.csv\">Data</a></figcaption>\n</figure>\n",
      exhibit.number > 0 ? fmt::format("Figure {}", exhibit.number) : "Beyond the paper",
      typeset(exhibit.title), is_drawn ? image : "<p>Install gnuplot to get this figure.</p>",
      typeset(exhibit.caption), exhibit.name);
}

std::string comparison_table(const Study& study) {
  std::string html = "<table>\n";
  for (const auto& row : study.comparison) {
    html += fmt::format(
        "<tr><{0}>{1}</{0}><{0} class=\"number\">{2}</{0}><{0} class=\"number\">{3}</{0}></tr>\n",
        &row == study.comparison.data() ? "th" : "td", typeset(row[0]), escaped(row[1]),
        escaped(row[2]));
  }
  return html + "</table>\n<p><a href=\"comparison.csv\">Data</a></p>\n";
}

/// The claims of one topic, or with none given those that are the paper's own.
std::string claims_table(const Study& study, std::string_view topic, std::string_view heading,
                         std::string_view success) {
  std::string html = fmt::format(
      "<table>\n<tr>{}<th>{}</th><th class=\"number\">Expected</th><th "
      "class=\"number\">Computed</th><th class=\"number\">Tolerance</th><th>Verdict</th></tr>\n",
      topic.empty() ? "<th>Topic</th>" : "", heading);
  for (const Claim& claim : study.claims) {
    const bool is_ours =
        claim.topic == Claim::walkers_topic || claim.topic == Claim::departures_topic;
    if (topic.empty() ? is_ours : claim.topic != topic) continue;
    html += fmt::format(
        "<tr>{}<td>{}</td><td class=\"number\">{:.6g}</td><td class=\"number\">{:.6g}</td><td "
        "class=\"number\">{:g}</td><td class=\"{}\">{}</td></tr>\n",
        is_ours ? "" : "<td class=\"topic\">" + escaped(claim.topic) + "</td>",
        typeset(claim.statement), claim.expected, claim.computed, claim.tolerance,
        claim.holds() ? "holds" : "fails", claim.holds() ? success : "fails");
  }
  return html + "</table>\n";
}

}  // namespace

std::string page_of(const Study& study, bool has_figures) {
  std::string html =
      std::string(head) + introduction(study) +
      "<h2 id=\"departures\">Where the exact results depart from the paper</h2>\n<ol>\n";
  for (const auto& [title, account] : study.departures)
    html += fmt::format("<li><strong>{}.</strong> {}</li>\n", escaped(title), typeset(account));
  html += "</ol>\n" + claims_table(study, Claim::departures_topic, "The correction", "confirmed") +
          "<h2 id=\"figures\">Figures</h2>\n<p>They have the paper's numbers. Its Figures 1 and 2 "
          "are sketches of the two lattices.</p>\n";
  for (const Exhibit& exhibit : study.exhibits) html += figure_of(exhibit, has_figures);
  return html + "<h2 id=\"comparison\">Table I. Itô against isothermal</h2>\n" +
         comparison_table(study) + "<h2 id=\"claims\">The paper's claims</h2>\n" +
         claims_table(study, "", "What the paper says", "holds") +
         "<h2 id=\"walkers\">Checks of skewdiff's walkers</h2>\n<p>These test skewdiff, not the "
         "paper. Each engine is held to its own exact law, with no allowance beyond noise. A "
         "deviate is a difference in standard errors.</p>\n" +
         claims_table(study, Claim::walkers_topic, "Check", "passes") +
         "<p><a href=\"claims.csv\">Data of the departures, claims and "
         "checks</a></p>\n</body>\n</html>\n";
}

}  // namespace skewdiff::paper
