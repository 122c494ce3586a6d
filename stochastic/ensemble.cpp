#include "stochastic/ensemble.hpp"

#include <algorithm>
#include <cmath>

#include "lattice/changing_chain.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "stochastic/ring.hpp"
#include "stochastic/unbounded.hpp"
#include "stochastic/work_sharing.hpp"

namespace skewdiff {
namespace {

double duration_of(const Options& options, double last) {
  return std::min(last, options.until.value_or(last));
}

std::optional<Problem> cut_of(const Problem& problem, Model model, double duration) {
  if (!problem.is_unbounded()) return std::nullopt;
  if (std::isinf(duration))
    refuse("in an unbounded medium walkers may never end; give --until T, or drop --walkers");
  return within_reach(problem, model, duration > 0 ? duration : 1);
}

std::unique_ptr<WalkerModel> make_model(const Medium& medium, const Options& options,
                                        double duration, const CutEnds& ends) {
  if (medium.original().changes_in_time()) {
    const double time_scale = time_scale_of(medium, duration);
    if (options.model == Model::bd) return changing_brownian_walkers(medium, ends, time_scale);
    return changing_lattice_walkers(medium.original(), options.clock.value_or(Clock::discrete),
                                    time_scale);
  }
  if (options.model == Model::continuum) return skew_walkers(medium);
  if (is_lattice(options.model)) return lattice_walkers(medium, options);
  return dynamics_walkers(medium, options.model, ends);
}

}  // namespace

Ensemble::Ensemble(const Problem& problem, const Options& options, double last, Preview preview)
    : problem_(problem),
      options_(options),
      preview_(std::move(preview)),
      cut_(cut_of(problem, options.model, duration_of(options, last))),
      medium_(cut_ ? *cut_ : problem),
      model_(make_model(medium_, options, duration_of(options, last),
                        cut_ends_of(problem, duration_of(options, last)))) {}

std::size_t Ensemble::site(double place) const {
  const auto sites = std::ssize(model_->chain()->sites);
  const auto index = static_cast<std::int64_t>(place);
  return static_cast<std::size_t>(problem_.is_ring() ? (index % sites + sites) % sites : index);
}

double Ensemble::position(double place) const {
  if (const Chain* chain = model_->chain()) return chain->sites[site(place)].position;
  if (problem_.is_ring()) wrap(place, problem_.left(), problem_.right());
  return place;
}

double Ensemble::travelled(double place) const {
  const Chain* chain = model_->chain();
  if (!chain) return place - problem_.start.left;
  const double turns = std::floor(place / static_cast<double>(chain->size()));
  return position(place) - problem_.start.left + turns * chain->ring_length;
}

Plan Ensemble::plan(double last, std::vector<double> times, bool times_layers) const {
  const double limit = duration_of(options_, last);
  if (!times.empty() && times.back() > limit) {
    refuse("--times reaches {}, past --until {}; drop one or the other", times.back(), limit);
  }
  if (std::isinf(limit) && problem_.is_closed()) {
    refuse("{}, so the walkers would never end; give --until T{}",
           problem_.is_ring() ? "a ring has no exit" : "both walls reflect",
           problem_.is_ring() ? "" : ", or make a wall absorb");
  }
  const std::size_t layers = times_layers && model_->times_layers() ? problem_.layers.size() : 0;
  return {*options_.seed, std::move(times), limit, layers};
}

void Ensemble::run(const Plan& plan, const std::function<std::string(Batch&, int)>& digest,
                   const std::function<void(std::string_view)>& consume) {
  const std::unique_ptr<Engine> engine = model_->engine(plan);
  engine_name_ = engine->name();
  if (preview_) preview_(*model_, *engine, plan);
  // Large batches keep the lanes full, and many keep the threads busy. The size must not depend
  // on the threads, because sums are rounded batch by batch.
  const std::uint64_t walkers = *options_.walkers;
  const std::uint64_t width = Batch::width(plan);
  const std::uint64_t size =
      std::min(std::clamp<std::uint64_t>(walkers / 64, 256, 4096), 1 + most_batch_values / width);
  share(
      {.count = (walkers + size - 1) / size,
       .produce =
           [&](std::uint64_t job, int thread, const Poll& poll) {
             Batch batch(plan, job * size, std::min(size, walkers - job * size));
             engine->run(batch, poll);
             if (cut_) check_within_reach(batch);
             return digest(batch, thread);
           },
       .consume =
           [&](std::uint64_t, std::string_view bytes) {
             if (consume) consume(bytes);
           },
       .backlog = consume ? std::clamp<std::uint64_t>(2 * most_batch_values / (size * width), 2, 64)
                          : 1024},
      options_);
}

void Ensemble::check_within_reach(Batch& batch) const {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const bool is_left = batch[i].wall == exit_wall::left;
    if ((!is_left && batch[i].wall != exit_wall::right) ||
        !wall_at(problem_, is_left ? left_side : right_side).is_unbounded()) {
      continue;
    }
    refuse(
        "a walker went past x = {:.6g}, further than the medium seemed to allow; give the layer a "
        "finite edge well beyond that",
        is_left ? cut_->left() : cut_->right());
  }
}

void Ensemble::stream(const Plan& plan, const std::function<std::vector<double>(Batch&)>& digest,
                      const std::function<void(std::vector<double>)>& consume) {
  run(
      plan, [&](Batch& batch, int) { return to_bytes(digest(batch)); },
      [&](std::string_view bytes) { consume(from_bytes<double>(bytes)); });
}

std::vector<std::uint64_t> Ensemble::count(
    const Plan& plan, std::size_t counters,
    const std::function<void(const Record&, std::span<std::uint64_t>)>& tally, const Sums& sums) {
  std::vector<std::vector<std::uint64_t>> by_thread(
      static_cast<std::size_t>(thread_count(options_)));
  run(
      plan,
      [&](Batch& batch, int thread) {
        std::vector<std::uint64_t>& own = by_thread[static_cast<std::size_t>(thread)];
        own.resize(counters);
        for (std::size_t i = 0; i < batch.size(); ++i) tally(batch[i], own);
        return sums.of_batch ? sums.of_batch(batch) : std::string();
      },
      sums.add);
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
