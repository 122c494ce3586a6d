#include <fmt/format.h>

#include <algorithm>
#include <skewdiff/io/csv.hpp>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/validation/reproduce.hpp>

#include "io/output_file.hpp"
#include "validation/paper/study.hpp"

namespace skewdiff {
namespace {

/// A series without a label has that of the series of its colour which has one.
std::string data_of(const Figure& figure) {
  std::string text = "panel,series,kind,x,y,standard_error\n";
  for (std::size_t panel = 0; panel < figure.panels.size(); ++panel) {
    const std::vector<Series>& all = figure.panels[panel].series;
    for (const Series& series : all) {
      const auto named = std::ranges::find_if(all, [&](const Series& other) {
        return other.colour == series.colour && !other.label.empty();
      });
      const std::string label =
          csv_cell(series.label.empty() && named != all.end() ? named->label : series.label);
      const char* kind = series.style == Series::Style::points
                             ? "points"
                             : (series.style == Series::Style::line ? "line" : "dashed");
      for (std::size_t i = 0; i < series.x.size(); ++i) {
        text += fmt::format("{},{},{},{},{},{}\n", panel + 1, label, kind, series.x[i], series.y[i],
                            series.errors.empty() ? "" : fmt::to_string(series.errors[i]));
      }
    }
  }
  return text;
}

void write_tables(const paper::Study& study, const std::filesystem::path& folder) {
  for (const paper::Exhibit& exhibit : study.exhibits)
    write_file(folder / (exhibit.name + ".csv"), data_of(exhibit.figure));
  std::string comparison;
  for (const auto& row : study.comparison)
    comparison += fmt::format("{},{},{}\n", csv_cell(row[0]), row[1], row[2]);
  write_file(folder / "comparison.csv", comparison);
  std::string claims = "topic,claim,expected,computed,tolerance,verdict\n";
  for (const Claim& claim : study.claims) {
    claims +=
        fmt::format("{},{},{},{},{},{}\n", claim.topic, csv_cell(claim.statement), claim.expected,
                    claim.computed, claim.tolerance, claim.holds() ? "holds" : "fails");
  }
  write_file(folder / "claims.csv", claims);
}

}  // namespace

std::string outcome_of(const std::vector<Claim>& claims) {
  struct Count {
    int held = 0;
    int all = 0;
  };
  Count paper;
  Count departures;
  Count walkers;
  for (const Claim& claim : claims) {
    Count& other = claim.topic == Claim::walkers_topic ? walkers : paper;
    Count& count = claim.topic == Claim::departures_topic ? departures : other;
    count.held += claim.holds() ? 1 : 0;
    ++count.all;
  }
  const std::string unconfirmed =
      fmt::format(" ({} not confirmed)", departures.all - departures.held);
  return fmt::format(
      "Of {} statements of the paper, {} hold and {} depart from the exact results{}; {} of {} "
      "checks of the walkers pass",
      paper.all + departures.all, paper.held, departures.all,
      departures.held == departures.all ? "" : unconfirmed, walkers.held, walkers.all);
}

std::vector<Claim> reproduce(const std::filesystem::path& folder, const ReproduceOptions& options) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) {
    throw OutputError(
        fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
  }
  // Opened now, so that a folder that cannot be written costs no work.
  static_cast<void>(OutputFile(folder / "index.html"));

  paper::Study study(options);
  for (const auto part :
       {paper::study_findings, paper::study_closed_forms, paper::study_closed_boxes,
        paper::study_exits, paper::study_high_contrast, paper::study_power_laws}) {
    part(study);
  }
  // The paper's figures come in its order, and then the others.
  std::ranges::stable_sort(study.exhibits, {}, [](const paper::Exhibit& exhibit) {
    return std::pair(exhibit.number == 0, exhibit.number);
  });
  write_tables(study, folder);
  try {
    for (const paper::Exhibit& exhibit : study.exhibits)
      write_plot(exhibit.figure, folder / (exhibit.name + ".svg"));
  } catch (const OutputError&) {
    write_file(folder / "index.html", paper::page_of(study, false));
    throw;
  }
  write_file(folder / "index.html", paper::page_of(study, true));
  return std::move(study.claims);
}

}  // namespace skewdiff
