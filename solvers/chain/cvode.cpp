#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunmatrix/sunmatrix_band.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "solvers/chain/integrators.hpp"

namespace skewdiff {
namespace {

static_assert(std::is_same_v<sunrealtype, double>, "SUNDIALS must be built for doubles");

void require(bool succeeded, const char* call) {
  if (!succeeded)
    throw AccuracyError(fmt::format("CVODE failed in {}; use --integrator contour", call));
}

template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, void (*)(Handle)>;

template <class Handle>
Owned<Handle> own(Handle handle, std::type_identity_t<void (*)(Handle)> release, const char* call) {
  require(handle != nullptr, call);
  return {handle, release};
}

Owned<SUNContext> make_context() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  require(SUNContext_Create(SUN_COMM_NULL, &context) == 0, "SUNContext_Create");
  SUNContext_ClearErrHandlers(context);
  // From version 7 on, warnings go to standard output, where the results are.
  SUNLogger logger = nullptr;
  if (SUNContext_GetLogger(context, &logger) == 0 && logger != nullptr) {
    SUNLogger_SetWarningFilename(logger, "/dev/null");
    SUNLogger_SetErrorFilename(logger, "/dev/null");
  }
#else
  require(SUNContext_Create(nullptr, &context) == 0, "SUNContext_Create");
#endif
  return own(
      context, [](SUNContext done) { SUNContext_Free(&done); }, "SUNContext_Create");
}

/// The state is [absorbed on the left, p₀ … p_(n−1), absorbed on the right], which keeps the
/// Jacobian tridiagonal. Time is in units of the last time asked for.
class Integration {
 public:
  Integration(const ChainQuestion& question, double tolerance)
      : question_(question),
        unit_(question.request.times.back()),
        size_(static_cast<sunindextype>(question.chain.size() + 2)),
        context_(make_context()),
        state_(own(N_VNew_Serial(size_, context_.get()), N_VDestroy, "N_VNew_Serial")),
        matrix_(own(SUNBandMatrix(size_, 1, 1, context_.get()), SUNMatDestroy, "SUNBandMatrix")),
        solver_(own(
            SUNLinSol_Band(state_.get(), matrix_.get(), context_.get()),
            [](SUNLinearSolver done) { SUNLinSolFree(done); }, "SUNLinSol_Band")),
        memory_(own(
            CVodeCreate(CV_BDF, context_.get()), [](void* done) { CVodeFree(&done); },
            "CVodeCreate")),
        relative_tolerance_(tolerance),
        absolute_tolerance_(tolerance * 1e-7 / static_cast<double>(size_)) {
    const std::span<double> y = state();
    y.front() = question.chain.absorbed_at_start[left_side];
    y.back() = question.chain.absorbed_at_start[right_side];
    std::ranges::transform(question.chain.sites, y.begin() + 1, &Chain::Site::start);
    void* memory = memory_.get();
#if SUNDIALS_VERSION_MAJOR < 7
    require(CVodeSetErrFile(memory, nullptr) == CV_SUCCESS, "CVodeSetErrFile");
#endif
    require(CVodeInit(memory, derivative, 0, state_.get()) == CV_SUCCESS, "CVodeInit");
    require(CVodeSetUserData(memory, this) == CV_SUCCESS, "CVodeSetUserData");
    require(CVodeSStolerances(memory, relative_tolerance_, absolute_tolerance_) == CV_SUCCESS,
            "CVodeSStolerances");
    require(CVodeSetLinearSolver(memory, solver_.get(), matrix_.get()) == CV_SUCCESS,
            "CVodeSetLinearSolver");
    require(CVodeSetJacFn(memory, jacobian) == CV_SUCCESS, "CVodeSetJacFn");
  }

  /// The errors are those that the absolute tolerance allows.
  Estimates run() {
    const Request& request = question_.request;
    const Observables observables(question_.chain, request.quantities, question_.probes);
    const std::vector<double> noise(question_.chain.size(), absolute_tolerance_);
    const Observables::Exits exit_noise{exit_fluxes(question_.chain, noise), {}};
    Estimates estimates(request.quantities.size(), request.times.size());
    for (std::size_t j = 0; j < estimates.times; ++j) {
      advance_to(request.times[j] / unit_);
      const auto p = state().subspan(1, question_.chain.size());
      observables.read(p, {exit_fluxes(question_.chain, p), {state().front(), state().back()}},
                       &estimates.values[j], estimates.times);
      observables.read(noise, exit_noise, &estimates.errors[j], estimates.times);
    }
    return estimates;
  }

 private:
  std::span<double> state() const {
    return {N_VGetArrayPointer(state_.get()), static_cast<std::size_t>(size_)};
  }

  void advance_to(double time) {
    // CVODE returns after each 500 steps.
    for (int round = 0;; ++round) {
      double reached = 0;
      const int status = CVode(memory_.get(), time, state_.get(), &reached, CV_NORMAL);
      question_.request.pulse();
      if (status == CV_SUCCESS) return;
      if (status != CV_TOO_MUCH_WORK || round == 1000) {
        throw AccuracyError(
            fmt::format("CVODE stopped at t = {:g} with status {} at a relative tolerance of "
                        "{:.1g}; raise --tol or use --integrator contour",
                        reached * unit_, status, relative_tolerance_));
      }
    }
  }

  /// Differences of bond currents, so that probability is conserved to rounding.
  static int derivative(double /*time*/, N_Vector state, N_Vector slope, void* self) {
    const auto& integration = *static_cast<const Integration*>(self);
    const auto& sites = integration.question_.chain.sites;
    const double* y = N_VGetArrayPointer(state);
    double* dy = N_VGetArrayPointer(slope);
    double inflow = 0;
    for (std::size_t i = 0; i <= sites.size(); ++i) {
      const double rightward = i > 0 ? sites[i - 1].right_rate * y[i] : 0;
      const double leftward = i < sites.size() ? sites[i].left_rate * y[i + 1] : 0;
      const double current = (rightward - leftward) * integration.unit_;
      dy[i] = inflow - current;
      inflow = current;
    }
    dy[sites.size() + 1] = inflow;
    return 0;
  }

  static int jacobian(double /*time*/, N_Vector /*state*/, N_Vector /*slope*/, SUNMatrix matrix,
                      void* self, N_Vector /*work*/, N_Vector /*work*/, N_Vector /*work*/) {
    const auto& integration = *static_cast<const Integration*>(self);
    sunindextype index = 1;
    for (const Chain::Site& site : integration.question_.chain.sites) {
      double* diagonal = SUNBandMatrix_Column(matrix, index++);
      diagonal[-1] = site.left_rate * integration.unit_;
      diagonal[1] = site.right_rate * integration.unit_;
      diagonal[0] = -(diagonal[-1] + diagonal[1]);
    }
    return 0;
  }

  const ChainQuestion& question_;
  double unit_;
  sunindextype size_;
  Owned<SUNContext> context_;
  Owned<N_Vector> state_;
  Owned<SUNMatrix> matrix_;
  Owned<SUNLinearSolver> solver_;
  Owned<void*> memory_;
  double relative_tolerance_;
  double absolute_tolerance_;
};

}  // namespace

Estimates by_cvode(const ChainQuestion& question) {
  if (question.chain.size() > limits::cvode_sites) {
    refuse("--integrator cvode takes up to {} sites, and this chain has {}; use contour",
           limits::cvode_sites, question.chain.size());
  }
  // CVODE bounds the error of each step only. The global error shows between two tolerances.
  constexpr double tightening = 30;
  constexpr double tightest = 1e-14;
  double tolerance = std::max(question.request.tolerance / tightening, tightest * tightening);
  Estimates loose = Integration(question, tolerance).run();
  for (;;) {
    tolerance /= tightening;
    Estimates tight = Integration(question, tolerance).run();
    for (std::size_t i = 0; i < tight.values.size(); ++i) {
      tight.errors[i] +=
          std::abs(tight.values[i] - loose.values[i]) + 30 * tolerance * std::abs(tight.values[i]);
    }
    const bool is_met =
        assess(tight, question.request, question.sizes).error <= question.request.tolerance;
    if (is_met || tolerance / tightening < tightest) return tight;
    loose = std::move(tight);
  }
}

}  // namespace skewdiff
