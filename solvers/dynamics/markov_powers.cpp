#include "solvers/dynamics/markov_powers.hpp"

#include <fmt/format.h>

#include <Eigen/Core>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <optional>
#include <skewdiff/model/errors.hpp>
#include <utility>

namespace skewdiff {
namespace {

/// So many single steps cost about as much as one Krylov space.
constexpr double fewest_steps_to_project = 256;
constexpr Eigen::Index most_krylov_vectors = 48;
constexpr Eigen::Index krylov_vectors_per_test = 8;
constexpr auto fate_rows = static_cast<Eigen::Index>(fate_count);

/// (I + B)ⁿ x for a small dense B, by the binary digits of n.
class DensePowers {
 public:
  explicit DensePowers(Eigen::MatrixXd change) : changes_{std::move(change)} {}

  Eigen::VectorXd apply(double count, Eigen::VectorXd x) {
    for (std::size_t digit = 0; count > 0; ++digit, count = std::floor(count / 2)) {
      if (digit == changes_.size()) {
        // (I + B)² = I + (2B + B²)
        Eigen::MatrixXd doubled = 2 * changes_.back() + changes_.back() * changes_.back();
        changes_.push_back(std::move(doubled));
      }
      if (std::fmod(count, 2) == 1) x += changes_[digit] * x;
    }
    return x;
  }

 private:
  std::vector<Eigen::MatrixXd> changes_;  ///< (I + B)^(2^k) − I
};

/// The walk within the Krylov space of s (s − A)⁻¹, which holds the modes that last for about 1/s
/// steps or more, however stiff A is. Arnoldi's process gives an orthonormal basis V and the
/// matrix H = Vᵀ s (s − A)⁻¹ V, so that A acts there as s (I − H⁻¹).
class KrylovWalk {
 public:
  /// Empty if no space of the allowed size follows the walk for `span` steps.
  static std::optional<KrylovWalk> over(const MarkovStep& step, const WalkLaw& law, double span,
                                        double accuracy) {
    KrylovWalk walk(step, law, 12 / span);
    const SkylineResolvent resolvent(step.change, walk.shift_);
    std::vector<Eigen::VectorXd> before;
    while (walk.size_ < most_krylov_vectors) {
      const bool is_invariant = walk.extend(resolvent) < accuracy / 12;
      if (!is_invariant && walk.size_ % krylov_vectors_per_test != 0) continue;
      walk.project();
      if (is_invariant) return walk;
      std::vector<Eigen::VectorXd> now;
      for (const double share : {1.0 / 64, 1.0 / 8, 1.0})
        now.push_back(walk.coordinates(std::ceil(share * span)));
      const auto agree = [&](const Eigen::VectorXd& smaller, Eigen::VectorXd larger) {
        const double norm = std::max(larger.tail(walk.size_).norm(), 1e-3);
        larger.segment(fate_rows, smaller.size() - fate_rows) -=
            smaller.tail(smaller.size() - fate_rows);
        return larger.tail(walk.size_).norm() <= accuracy * norm;
      };
      if (std::ranges::equal(before, now, agree)) return walk;
      before = std::move(now);
    }
    return std::nullopt;
  }

  bool was_easy() const { return size_ <= most_krylov_vectors - 2 * krylov_vectors_per_test; }

  WalkLaw after(double count) {
    const Eigen::VectorXd y = norm_ * coordinates(count);
    WalkLaw law{std::vector<double>(step_->mass.size()), ended_};
    Eigen::Map<Eigen::VectorXd> inside(law.inside.data(), basis_.rows());
    inside = basis_.leftCols(size_) * y.tail(size_);
    for (std::size_t f = 0; f < fate_count; ++f) law.ended[f] += y[static_cast<Eigen::Index>(f)];
    // Rounding moves the eigenvalue 1 a little, which enough steps would show.
    if (conserves_mass_) inside /= dot_product(step_->mass, law.inside);
    return law;
  }

 private:
  KrylovWalk(const MarkovStep& step, const WalkLaw& law, double shift)
      : step_(&step),
        conserves_mass_(step.conserves_mass()),
        ended_(law.ended),
        shift_(shift),
        norm_(std::sqrt(dot_product(law.inside, law.inside))),
        basis_(std::ssize(law.inside), most_krylov_vectors + 1),
        hessenberg_(Eigen::MatrixXd::Zero(most_krylov_vectors + 1, most_krylov_vectors)) {
    basis_.col(0) = Eigen::Map<const Eigen::VectorXd>(law.inside.data(), basis_.rows()) / norm_;
  }

  /// One step of Arnoldi's process. Returns the share of the new vector that is outside the space.
  double extend(const SkylineResolvent& resolvent) {
    const auto last = basis_.col(size_++);
    const std::vector<double> image = resolvent.times({last.begin(), last.end()});
    Eigen::VectorXd next = shift_ * Eigen::Map<const Eigen::VectorXd>(image.data(), basis_.rows());
    const double whole = next.norm();
    for (int pass = 0; pass < 2; ++pass) {
      for (Eigen::Index k = 0; k < size_; ++k) {
        const double overlap = basis_.col(k).dot(next);
        next -= overlap * basis_.col(k);
        hessenberg_(k, size_ - 1) += overlap;
      }
    }
    const double rest = hessenberg_(size_, size_ - 1) = next.norm();
    basis_.col(size_) = next / rest;
    return rest / whole;
  }

  /// Forms the step for the vector (what has ended; the coordinates in the basis).
  void project() {
    Eigen::MatrixXd change = Eigen::MatrixXd::Zero(fate_rows + size_, fate_rows + size_);
    const Eigen::MatrixXd h = hessenberg_.topLeftCorner(size_, size_);
    if (size_ > 1 || !conserves_mass_) {
      change.bottomRightCorner(size_, size_) =
          shift_ * (Eigen::MatrixXd::Identity(size_, size_) - h.inverse());
    }
    for (Eigen::Index f = 0; f < fate_rows; ++f) {
      const std::vector<double>& fate = step_->fates[static_cast<std::size_t>(f)];
      for (Eigen::Index k = 0; k < size_; ++k)
        change(f, fate_rows + k) = dot_product(fate, {basis_.col(k).data(), fate.size()});
    }
    powers_.emplace(std::move(change));
  }

  Eigen::VectorXd coordinates(double count) {
    return powers_->apply(count, Eigen::VectorXd::Unit(fate_rows + size_, fate_rows));
  }

  const MarkovStep* step_;
  bool conserves_mass_;
  Fates ended_;
  double shift_;
  double norm_;
  Eigen::Index size_ = 0;
  Eigen::MatrixXd basis_;
  Eigen::MatrixXd hessenberg_;
  std::optional<DensePowers> powers_;
};

}  // namespace

bool MarkovStep::conserves_mass() const {
  return std::ranges::all_of(fates, [](const auto& fate) { return dot_product(fate, fate) == 0; });
}

Fates MarkovStep::advance(WalkLaw& law) const {
  Fates ending{};
  for (std::size_t f = 0; f < fate_count; ++f)
    law.ended[f] += ending[f] = dot_product(fates[f], law.inside);
  const std::vector<double> gain = change.times(law.inside);
  for (std::size_t i = 0; i < gain.size(); ++i) law.inside[i] += gain[i];
  return ending;
}

void for_each_power(const MarkovStep& step, WalkLaw law, std::span<const double> counts,
                    double accuracy, const Request& request,
                    const std::function<void(std::size_t, const WalkLaw&)>& visit) {
  const double negligible = 1e-200 * dot_product(law.inside, law.inside);
  // The work is counted in products with the matrix, and this many take about a minute.
  double work_left = 1e11 / static_cast<double>(step.change.entries().size());
  double taken = 0;
  double span = fewest_steps_to_project / 2;
  for (std::size_t next = 0; next < counts.size();) {
    request.pulse();
    span = std::min(span, std::max(counts.back() - taken, 1.0));
    if (dot_product(law.inside, law.inside) <= negligible) {
      std::ranges::fill(law.inside, 0);
      while (next < counts.size()) visit(next++, law);
    } else if (span < fewest_steps_to_project) {
      for (double k = 0; k < fewest_steps_to_project && next < counts.size(); ++k) {
        if (counts[next] <= taken) visit(next++, law);
        step.advance(law);
        ++taken;
      }
      span = std::max(2 * span, fewest_steps_to_project);
    } else if (auto walk = KrylovWalk::over(step, law, span, accuracy)) {
      for (; next < counts.size() && counts[next] - taken <= span; ++next)
        visit(next, walk->after(counts[next] - taken));
      const double before = dot_product(law.inside, law.inside);
      law = walk->after(span);
      taken += span;
      // The density keeps its own digits if it falls by no more than about e⁶ within one space.
      const double fall = std::log(before / dot_product(law.inside, law.inside)) / 2;
      const double growth = std::min(walk->was_easy() ? 4 : 1.5, 6 / std::max(fall, 1.0));
      span = std::floor(std::min(span * growth, 3 * taken));
    } else {
      span = std::floor(span / 3);
    }
    work_left -= fewest_steps_to_project;
    if (work_left < 0) {
      throw AccuracyError(
          fmt::format("the law of --model bd got no further than step {:g} of {:g}; ask for "
                      "earlier times, a longer bd.time_step or a larger --tol",
                      taken, counts.back()));
    }
  }
}

}  // namespace skewdiff
