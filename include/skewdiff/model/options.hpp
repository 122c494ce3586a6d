#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

enum class Model { continuum, mc1, mc2, bd, ld };
enum class Method { automatic, laplace, volumes };
enum class Integrator { automatic, contour, spectral, cvode };

/// How long a lattice walker stays on a site.
enum class Clock {
  discrete,    ///< whole steps of τ
  continuous,  ///< exponential waits: dp/dt = (P − I)p/τ
  mean         ///< always the mean wait
};

/// How walkers on the discrete clock rest. All give the same law.
enum class Waits { automatic, step, geometric };

/// Processes that share one question, such as the ranks of an MPI job. All of them ask the same
/// question with the same seed, and all get the whole answer.
class Team {
 public:
  virtual ~Team() = default;
  virtual int rank() const = 0;
  virtual int size() const = 0;

  /// Hands in this member's bytes and returns every member's, in order of rank. Only the thread
  /// that asked the question calls it.
  virtual std::vector<std::string> exchange(const std::string& bytes) = 0;
};

/// How to answer a question. The fields mirror the flags of the command line.
struct Options {
  Model model = Model::continuum;
  Method method = Method::automatic;
  Integrator integrator = Integrator::automatic;
  std::optional<Clock> clock{};  ///< discrete unless given
  Waits waits = Waits::automatic;

  /// Largest error as a share of each column's peak: 1e-8 unless given; 1e-6 with CVODE or
  /// in a medium that changes in time; 1e-4 for `ld`.
  std::optional<double> tolerance{};
  /// Whether `laplace` keeps 8 digits in each value down to 1e-30 of the peak.
  bool tails = true;
  /// Solve on one mesh with this many equal cells in each layer, without error control.
  std::optional<std::size_t> cells{};
  /// The columns of `curves` or `density` to compute; the usual ones if empty.
  std::vector<std::string> columns{};

  std::optional<std::uint64_t> walkers{};  ///< makes the answer a Monte Carlo estimate
  std::optional<std::uint64_t> seed{};     ///< drawn at random, and reported, unless given
  std::optional<double> until{};           ///< walkers, or a changing summary, stop here

  int threads = 0;       ///< 0: as many as OpenMP offers
  Team* team = nullptr;  ///< not owned

  /// Called now and then on the asking thread with the share of the work that is done, or NaN if
  /// that is not known. An exception from it cancels the question and reaches the caller.
  std::function<void(double)> progress{};

  /// Called on the asking thread with a warning that cannot wait for the answer, such as that a
  /// run will take hours.
  std::function<void(const std::string&)> notice{};
};

/// The tolerance that is given, or else the default of a medium that does not change in time.
double tolerance_of(const Options& options);

inline bool is_lattice(Model model) { return model == Model::mc1 || model == Model::mc2; }

/// The names that the command line uses: "mc1", "auto", "geometric" and so on.
std::string_view name_of(Model model);
std::string_view name_of(Method method);
std::string_view name_of(Integrator integrator);
std::string_view name_of(Clock clock);
std::string_view name_of(Waits waits);

/// The inverse of name_of. Throws InputError, listing the allowed names.
Model parse_model(std::string_view name);
Method parse_method(std::string_view name);
Integrator parse_integrator(std::string_view name);
Clock parse_clock(std::string_view name);
Waits parse_waits(std::string_view name);

}  // namespace skewdiff
