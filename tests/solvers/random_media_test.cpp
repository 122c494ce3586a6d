#include "support/random_media.hpp"

#include <cstdlib>
#include <ctime>
#include <iostream>
#include <map>
#include <utility>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

/// The trials of one medium. Each gives an error as a share of a column's peak, or −1 if it does
/// not apply.
class MediumTrials {
 public:
  explicit MediumTrials(int seed) : medium_(seed), dice_(-seed) {
    if (!medium_.is_ring) amounts_ = {"absorbed_left", "absorbed_right"};
    amounts_.emplace_back(medium_.is_particle ? "survival" : "mass");
    if (problem().has_decay()) amounts_.emplace_back("decayed");
  }

  struct Trial {
    const char* name;
    double (MediumTrials::*run)();
    double allowed;
  };

  static std::vector<Trial> all() {
    return {{"volumes", &MediumTrials::volumes, 2e-7},
            {"volumes, density", &MediumTrials::volumes_density, 2e-7},
            {"volumes, summary", &MediumTrials::volumes_summary, 2e-7},
            {"units, origin and mirror", &MediumTrials::other_units, 2e-8},
            {"jumps as layers", &MediumTrials::joined_layers, 2e-8},
            {"force as drift", &MediumTrials::force_as_drift, 2e-8},
            {"balance of matter", &MediumTrials::balance, 4e-8},
            {"superposition", &MediumTrials::superposition, 4e-8},
            {"an idle t", &MediumTrials::idle_time, 1e-6}};
  }

  /// The file that was read last.
  const std::string& text() const { return text_; }

  /// True, once, if the default method had answered when a trial threw.
  bool awaits_other_method() { return std::exchange(awaits_other_method_, false); }

 private:
  Problem problem(const Wording& wording = {}) {
    text_ = medium_.text(wording);
    // A problem that is read once keeps the breaks of its formulas.
    if (!problems_.contains(text_)) problems_.emplace(text_, ProblemFile::parse(text_).problem());
    return problems_.at(text_);
  }

  /// The amounts, in the units and on the sides of the plain wording.
  Table amounts(const Wording& wording = {}) {
    std::vector<double> times = times_;
    for (double& t : times) t *= wording.time;
    Table table = curves(problem(wording), times, {.columns = amounts_});
    const double unit =
        medium_.is_particle ? 1 : std::pow(std::abs(wording.length), medium_.dimensions);
    for (Column& column : table.columns) {
      for (double& value : column.values) value /= unit;
    }
    if (wording.length < 0 && !medium_.is_ring)
      std::swap(table.columns[1].name, table.columns[2].name);
    return table;
  }

  /// A column under `least` may be given as zeros, and a moment as nan with a warning.
  static double difference(const Table& a, const Table& b, double least = 1e-7) {
    double worst = 0;
    for (const Column& column : b.columns) {
      if (column.name == "t" || column.name == "x") continue;
      double peak = 0;
      double error = 0;
      for (std::size_t j = 0; j < column.values.size(); ++j) {
        if (std::isnan(column.values[j] + a[column.name][j])) {
          const Table& lacking = std::isnan(column.values[j]) ? b : a;
          if (!column.name.ends_with("_x") || lacking.diagnostics.warnings.empty()) return HUGE_VAL;
          continue;
        }
        peak = std::max({peak, std::abs(column.values[j]), std::abs(a[column.name][j])});
        error = std::max(error, std::abs(a[column.name][j] - column.values[j]));
      }
      if (peak > least) worst = std::max(worst, error / peak);
    }
    return worst;
  }

  Options with_every_column(Options options) {
    options.columns = amounts_;
    options.columns.insert(options.columns.end(), {"mass_1", "mean_x", "variance_x"});
    if (!medium_.is_ring)
      options.columns.insert(options.columns.end(), {"flux_left", "flux_right"});
    return options;
  }

  /// Asks by the default method first, and then in another way.
  template <class Ask>
  double against_default(Ask ask, const Wording& wording, const Options& options, double least) {
    const Table exact = ask(problem(), Options{});
    awaits_other_method_ = true;
    const Table other = ask(problem(wording), options);
    awaits_other_method_ = false;
    return difference(other, exact, least);
  }

  auto all_curves() {
    return [this](const Problem& asked, const Options& options) {
      return curves(asked, times_, with_every_column(options));
    };
  }

  double volumes() { return against_default(all_curves(), {}, by_volumes_, 1e-5); }

  double volumes_density() {
    const std::vector<double> x = linear_grid(medium_.edges.front(), medium_.edges.back(), 7);
    // The density is infinite at some walls where D is 0.
    const std::vector inside(x.begin() + (medium_.has_vanishing_diffusivity() ? 1 : 0), x.end());
    const auto ask = [&](const Problem& asked, const Options& options) {
      return density(asked, times_, inside, options);
    };
    // The tolerance times a density's natural size.
    const double negligible = 1e-7 / std::min(1.0, medium_.edges.back() - medium_.edges.front());
    return against_default(ask, {}, by_volumes_, negligible);
  }

  double volumes_summary() {
    if (medium_.is_unbounded) return -1;
    const auto ask = [](const Problem& asked, const Options& options) {
      return to_table(summary(asked, options));
    };
    return against_default(ask, {}, by_volumes_, 1e-12);
  }

  double idle_time() {
    if (medium_.has_vanishing_diffusivity()) return -1;
    return against_default(all_curves(), {.idle_time = true}, {}, 1e-4);
  }

  double other_units() {
    Wording wording{.length = dice_.log_between(1e-9, 1e4), .time = dice_.log_between(1e-12, 1e8)};
    if (medium_.dimensions == 1) {
      wording.origin = wording.length * dice_.between(-1000, 1000);
      if (dice_.below(2) == 0) wording.length = -wording.length;
    }
    const Table plain = amounts();
    return difference(amounts(wording), plain);
  }

  double against_plain(const Wording& wording) {
    if (medium_.has_table() || medium_.text(wording) == medium_.text()) return -1;
    const Table plain = amounts();
    return difference(amounts(wording), plain);
  }

  double joined_layers() { return against_plain({.joins_layers = true}); }
  double force_as_drift() { return against_plain({.force_as_drift = true}); }

  /// What is there, has left and has decayed grows only by the sources, and so in proportion to t.
  double balance() {
    const Table table = amounts();
    std::vector<double> total(times_.size());
    double peak = 0;
    for (const std::string& name : amounts_) {
      for (std::size_t j = 0; j < total.size(); ++j) {
        total[j] += table[name][j];
        peak = std::max(peak, std::abs(table[name][j]));
      }
    }
    double worst = 0;
    for (std::size_t j = 0; j < total.size(); ++j) {
      const double share = (times_[j] - times_.front()) / (times_.back() - times_.front());
      const double expected =
          medium_.is_particle ? 1 : std::lerp(total.front(), total.back(), share);
      worst = std::max(worst, std::abs(total[j] - expected) / peak);
    }
    return worst;
  }

  double superposition() {
    if (medium_.is_particle) return -1;
    const Table one = amounts({.from_walls = 2, .from_within = 0.5});
    Table sum = amounts({.from_walls = -1, .from_within = 0.5});
    for (Column& column : sum.columns) {
      for (std::size_t j = 0; j < times_.size(); ++j) column.values[j] += one[column.name][j];
    }
    return difference(sum, amounts());
  }

  RandomMedium medium_;
  Dice dice_;
  std::string text_;
  bool awaits_other_method_ = false;
  std::map<std::string, Problem> problems_;
  std::vector<std::string> amounts_;
  std::vector<double> times_{0.03, 0.2, 1, 6};
  Options by_volumes_{.method = Method::volumes, .tolerance = 1e-7};
};

TEST_CASE("methods and wordings agree on random media") {
  const int seed = GENERATE(range(1, 9));
  MediumTrials trials(seed);
  for (const MediumTrials::Trial& trial : MediumTrials::all()) {
    CAPTURE(seed, trial.name);
    const double error = (trials.*trial.run)();
    INFO(trials.text());
    CHECK(error < trial.allowed);
  }
}

TEST_CASE("in Stratonovich's calculus a change of variable makes a medium uniform") {
  // With D = (1 + ax)², y = ln(1 + ax)/a diffuses with D = 1.
  const double a = Dice(GENERATE(1, 2, 3)).log_between(0.1, 300);
  const auto y = [&](double x) { return std::log1p(a * x) / a; };
  const Problem graded{.alpha = 0.5,
                       .start = 0.3,
                       .layers = {{0, 1, Profile::formula(fmt::format("(1 + {}*x)^2", a))}}};
  const Problem uniform{.alpha = 0.5, .start = y(0.3), .layers = {{0, y(1), 1}}};
  const std::vector<double> times = log_grid(y(1) * y(1) / 100, y(1) * y(1), 9);
  CHECK(error_of_peak(curves(graded, times), curves(uniform, times)) < 2e-8);
}

int setting(const char* name, int otherwise) {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no thread runs yet
  return text ? std::stoi(text) : otherwise;
}

// The long run, for bench/random_media.py. Each medium gets the first trial and one of the others.
// It prints each failure or slow trial with its file, and then the tallies.
TEST_CASE("the study of random media", "[.]") {
  struct Tally {
    int tried = 0;
    int wrong = 0;
    int refused = 0;
    int refused_by_other = 0;
    double worst = 0;
  };
  std::map<std::string, Tally> tallies;
  const int first = setting("FIRST", 1);
  for (int seed = first; seed < first + setting("COUNT", 100); ++seed) {
    MediumTrials trials(seed);
    const std::vector<MediumTrials::Trial> all = MediumTrials::all();
    // The last trial is far dearer than the others.
    const auto turn = static_cast<std::size_t>(seed);
    for (const auto& trial :
         {all[0], turn % 200 == 0 ? all.back() : all[1 + turn % (all.size() - 2)]}) {
      const auto began = std::clock();
      Tally& tally = tallies[trial.name];
      std::string failure;
      try {
        const double error = (trials.*trial.run)();
        if (error < 0) continue;
        tally.worst = std::max(tally.worst, error);
        if (!(error < trial.allowed)) {
          ++tally.wrong;
          failure = fmt::format("off by {:.2g}", error);
        }
      } catch (const std::exception& error) {
        failure = error.what();
        ++(trials.awaits_other_method() ? tally.refused_by_other : tally.refused);
      }
      ++tally.tried;
      const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
      if (failure.empty() && seconds > 1) failure = fmt::format("took {:.1f} s", seconds);
      if (!failure.empty()) {
        std::cerr << fmt::format("# seed {}, {}: {}\n{}\n", seed, trial.name, failure,
                                 trials.text());
      }
    }
  }
  for (const auto& [name, tally] : tallies) {
    std::cout << fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", name, tally.tried, tally.wrong,
                             tally.refused, tally.refused_by_other, tally.worst);
    CHECK(tally.wrong == 0);
  }
}

}  // namespace
}  // namespace skewdiff::testing
