#include "stochastic/ensemble.hpp"

#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/work_sharing.hpp"

namespace skewdiff {
namespace {

std::unique_ptr<WalkerModel> make_model(const Medium& medium, const Options& options) {
  if (options.model == Model::continuum) return skew_walkers(medium);
  if (options.model == Model::bd || options.model == Model::ld)
    return dynamics_walkers(medium, options.model);
  return lattice_walkers(medium, options);
}

}  // namespace

Ensemble::Ensemble(const Medium& medium, const Options& options)
    : medium_(medium), options_(options), model_(make_model(medium, options)) {}

Plan Ensemble::plan(double last, std::vector<double> times, bool times_layers) const {
  const double limit = std::min(last, options_.until.value_or(last));
  if (!times.empty() && times.back() > limit) {
    refuse("--times reaches {}, past --until {}; drop one or the other", times.back(), limit);
  }
  if (std::isinf(limit) && medium_.problem().is_closed()) {
    refuse(
        "both walls reflect, so the walkers would never end; give --until T, or make a wall "
        "absorb");
  }
  const std::size_t layers =
      times_layers && model_->times_layers() ? medium_.problem().layers.size() : 0;
  return {*options_.seed, std::move(times), limit, layers};
}

void Ensemble::run(const Plan& plan, const std::function<std::string(Batch&, int)>& digest,
                   const std::function<void(std::uint64_t, std::string_view)>& consume) {
  const std::unique_ptr<Engine> engine = model_->engine(plan);
  engine_name_ = engine->name();
  // Large batches keep the lanes full, and many keep the threads busy. The size must not depend
  // on the threads, because sums are rounded batch by batch.
  constexpr std::uint64_t most_values = 1 << 19;
  const std::uint64_t walkers = *options_.walkers;
  const std::uint64_t width = 2 + plan.layers + plan.times.size();
  const std::uint64_t size =
      std::min(std::clamp<std::uint64_t>(walkers / 64, 256, 4096), 1 + most_values / width);
  share({.count = (walkers + size - 1) / size,
         .produce =
             [&](std::uint64_t job, int thread, const Poll& poll) {
               Batch batch(plan, job * size, std::min(size, walkers - job * size));
               engine->run(batch, poll);
               return digest(batch, thread);
             },
         .consume = consume,
         .backlog =
             consume ? std::clamp<std::uint64_t>(2 * most_values / (size * width), 2, 64) : 1024},
        options_);
}

void Ensemble::stream(const Plan& plan, const std::function<std::vector<double>(Batch&)>& digest,
                      const std::function<void(std::vector<double>)>& consume) {
  run(
      plan, [&](Batch& batch, int) { return to_bytes(digest(batch)); },
      [&](std::uint64_t, std::string_view bytes) { consume(from_bytes<double>(bytes)); });
}

std::vector<std::uint64_t> Ensemble::count(
    const Plan& plan, std::size_t counters,
    const std::function<void(const Record&, std::span<std::uint64_t>)>& tally) {
  std::vector<std::vector<std::uint64_t>> by_thread(
      static_cast<std::size_t>(thread_count(options_)));
  run(plan,
      [&](Batch& batch, int thread) {
        std::vector<std::uint64_t>& own = by_thread[static_cast<std::size_t>(thread)];
        own.resize(counters);
        for (std::size_t i = 0; i < batch.size(); ++i) tally(batch[i], own);
        return std::string();
      },
      {});
  std::vector<std::uint64_t> totals(counters);
  const auto add = [&](const std::vector<std::uint64_t>& part) {
    for (std::size_t i = 0; i < part.size(); ++i) totals[i] += part[i];
  };
  std::ranges::for_each(by_thread, add);
  if (options_.team) {
    const std::vector<std::string> members = options_.team->exchange(to_bytes(totals));
    std::ranges::fill(totals, 0);
    for (const std::string& member : members) add(from_bytes<std::uint64_t>(member));
  }
  return totals;
}

Diagnostics Ensemble::diagnostics() const {
  return {.method = engine_name_, .seed = options_.seed, .warnings = model_->warnings()};
}

double share_error(double hits, double trials) {
  const double share = (hits + 1) / (trials + 2);
  return std::sqrt(share * (1 - share) / std::max(trials, 1.0));
}

}  // namespace skewdiff
