#include <fmt/format.h>

#include <skewdiff/io/csv.hpp>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/validation/reproduce.hpp>

#include "io/output_file.hpp"
#include "validation/paper/study.hpp"

namespace skewdiff {
namespace {

/// A series without a label belongs to the one before it.
std::string data_of(const Figure& figure) {
  std::string text = "panel,series,kind,x,y,standard_error\n";
  for (std::size_t panel = 0; panel < figure.panels.size(); ++panel) {
    std::string label;
    for (const Series& series : figure.panels[panel].series) {
      if (!series.label.empty()) label = csv_cell(series.label);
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
