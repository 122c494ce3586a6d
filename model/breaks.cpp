#include "model/breaks.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <mutex>
#include <numeric>
#include <skewdiff/model/limits.hpp>

#include "model/gauss_rule.hpp"
#include "model/profile_shape.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// What the rounding of 16 values can add up to in the polynomial through them.
constexpr double clean_misfit = 256 * epsilon;
/// Up to this, a misfit that halving leaves in both halves is taken as the profile's own noise.
constexpr double noisy_misfit = 1e-9;
/// On the relative scale, values this far under the peak need no digits of their own.
constexpr double deepest_tail = 1e-40;

/// A profile on its scale.
class ScaledProfile {
 public:
  ScaledProfile(const Profile& profile, Scale scale) : profile_(profile), scale_(scale) {}

  void evaluate(std::span<const double> x, std::span<double> values) {
    profile_.evaluate(x, 0, values);
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (!std::isfinite(values[i])) refuse("is {} at x = {}; it must be finite", values[i], x[i]);
      lowest_ = std::min(lowest_, values[i]);
      highest_ = std::max(highest_, values[i]);
      if (scale_ != Scale::logarithmic) continue;
      if (values[i] <= 0) refuse("is {} at x = {}; it must be above 0", values[i], x[i]);
      values[i] = std::log(values[i]);
    }
  }

  double operator()(double x) {
    double value = 0;
    evaluate({&x, 1}, {&value, 1});
    return value;
  }

  /// The size of a large change.
  double unit() const { return scale_ == Scale::relative ? std::max(highest_, -lowest_) : 1; }
  bool is_relative() const { return scale_ == Scale::relative; }
  double lowest() const { return lowest_; }
  double highest() const { return highest_; }

 private:
  const Profile& profile_;
  Scale scale_;
  double lowest_ = HUGE_VAL;
  double highest_ = -HUGE_VAL;
};

void check_count(std::size_t count, double x) {
  if (count > limits::sites / 2)
    refuse("needs more than {} cells near x = {}; smooth it", limits::sites / 2, x);
}

/// Extends `points` to `to`, halving until the profile changes by at most `change` between them.
void extend_by_change(std::vector<double>& points, ScaledProfile& f, double to,
                      std::array<double, 2> ends, double change, double narrowest) {
  const double from = points.back();
  if (std::abs(ends[1] - ends[0]) <= change * f.unit() || to - from <= narrowest) {
    points.push_back(to);
    check_count(points.size(), to);
    return;
  }
  const double middle = std::midpoint(from, to);
  const double value = f(middle);
  extend_by_change(points, f, middle, {ends[0], value}, change, narrowest);
  extend_by_change(points, f, to, {value, ends[1]}, change, narrowest);
}

/// Of two neighbouring doubles, the one that a person would have typed.
double rounder(double a, double b) {
  return fmt::formatted_size("{}", a) < fmt::formatted_size("{}", b) ? a : b;
}

/// The length to which the finest detail of a vast interval is tied. Ever farther cuts should not
/// blur what lies near a focus, so past this length, in any unit, the detail stays as it is.
double detail_length(const Probing& probing) {
  return std::min(probing.right - probing.left, 1e12);
}

/// Where a formula is looked at, in order.
std::vector<double> probes_of(const Probing& probing) {
  const double length = probing.right - probing.left;
  std::vector<double> probes(probing.probes + 1, probing.right);
  for (std::size_t k = 0; k < probing.probes; ++k) {
    probes[k] =
        probing.left + length * (static_cast<double>(k) / static_cast<double>(probing.probes));
  }
  const auto merge = [&](std::vector<double> more) {
    if (!std::ranges::is_sorted(more)) std::ranges::sort(more);
    std::erase_if(more, [&](double x) { return !(x > probing.left && x < probing.right); });
    const auto added = probes.insert(probes.end(), more.begin(), more.end());
    std::inplace_merge(probes.begin(), added, probes.end());
  };
  for (const double focus : probing.foci) {
    std::vector<double> around;
    for (double distance = length; distance > 1e-20 * detail_length(probing);
         distance /= 1 + 1.0 / 128)
      around.push_back(-distance);
    for (std::size_t i = around.size(); i-- > 0;) around.push_back(-around[i]);
    for (double& x : around) x += focus;
    merge(std::move(around));
  }
  merge(probing.places);
  probes.erase(std::unique(probes.begin(), probes.end()), probes.end());
  return probes;
}

/// Bisects a formula or a function until a polynomial through 16 Gauss points reproduces it at the
/// ends of each piece and at every probe within.
class FormulaSearch {
 public:
  FormulaSearch(ScaledProfile& f, const Probing& probing)
      : f_(f), probing_(probing), probes_(probes_of(probing)), probed_(probes_.size()) {
    f.evaluate(probes_, probed_);
  }

  Breaks run() {
    bisect(fit(probing_.left, probing_.right));
    Breaks breaks{.pieces = {probing_.left}};
    std::size_t first = 0;  // of the stretch since the last jump
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      if (pieces_[i].is_resolved) continue;
      const std::size_t begin = i;
      while (i + 1 < pieces_.size() && !pieces_[i + 1].is_resolved) ++i;
      const auto jump = jump_within(pieces_[begin].from, pieces_[i].to);
      if (!jump) continue;
      add_stretch(breaks, first, begin, *jump);
      breaks.jumps.push_back(*jump);
      first = i + 1;
    }
    add_stretch(breaks, first, pieces_.size(), {probing_.right, probing_.right, probing_.right});
    breaks.noise = noise_;
    return breaks;
  }

 private:
  using Rule = GaussLegendre<16>;
  static constexpr const Rule& rule = gauss_legendre<Rule::size>;

  struct Piece {
    double from;
    double to;
    double misfit = 0;  ///< a lower bound, once it is past noisy_misfit
    bool is_resolved = false;
    bool is_flat = false;
  };

  /// Also tests at the ends and the middles of `parts`.
  Piece fit(double from, double to, std::span<const Piece> parts = {}) {
    std::vector<double> x;
    x.reserve(Rule::size + 2 + 2 * parts.size());
    for (const double u : rule.node) x.push_back(from + u * (to - from));
    x.insert(x.end(), {from, to});
    for (const Piece& part : parts) {
      for (const double at : {part.to, std::midpoint(part.from, part.to)})
        x.push_back(std::clamp(at, from, to));
    }
    std::vector<double> y(x.size());
    f_.evaluate(x, y);
    const auto [low, high] = std::ranges::minmax(y);
    std::array<double, Rule::size> values{};
    std::copy_n(y.begin(), Rule::size, values.begin());

    // Rounding x moves a value by the slope times that rounding. The median slope is not that of a
    // jump.
    std::array<double, Rule::size - 1> slopes{};
    for (std::size_t k = 0; k < slopes.size(); ++k)
      slopes[k] = std::abs(values[k + 1] - values[k]) / (rule.node[k + 1] - rule.node[k]);
    std::ranges::sort(slopes);
    const double shift = 8 * epsilon * std::max(std::abs(from), std::abs(to)) / (to - from);
    const double size = std::max({high, -low, (f_.is_relative() ? deepest_tail : 1) * f_.unit()});
    const double allowed = clean_misfit * size + shift * slopes[slopes.size() * 3 / 4];

    Piece piece{.from = from, .to = to, .is_flat = low == high};
    const double hopeless = std::max(allowed, noisy_misfit * f_.unit());
    const auto test = [&](std::span<const double> places, std::span<const double> found) {
      piece.is_flat = piece.is_flat && std::ranges::count(found, low) == std::ssize(found);
      if (piece.is_flat) return;
      std::array<double, 8> u{};
      for (std::size_t first = 0; first < places.size() && piece.misfit <= hopeless;
           first += u.size()) {
        const std::size_t count = std::min(u.size(), places.size() - first);
        for (std::size_t i = 0; i < count; ++i) u[i] = (places[first + i] - from) / (to - from);
        const auto polynomial = rule.interpolate(values, u);
        for (std::size_t i = 0; i < count; ++i)
          piece.misfit = std::max(piece.misfit, std::abs(polynomial[i] - found[first + i]));
      }
    };
    test(std::span(x).subspan(Rule::size), std::span(y).subspan(Rule::size));
    const auto first = std::ranges::upper_bound(probes_, from);
    const std::span inside(first, std::lower_bound(first, probes_.end(), to));
    test(inside, {probed_.begin() + (first - probes_.begin()), inside.size()});
    piece.is_resolved = piece.misfit <= allowed;
    return piece;
  }

  void bisect(const Piece& piece) {
    if (piece.is_resolved || piece.to - piece.from <= probing_.narrowest_at(piece.from)) {
      pieces_.push_back(piece);
      // Each piece costs some fifty values, so this ends a hopeless search within seconds.
      if (pieces_.size() > 200'000)
        refuse("is too rough near x = {}; smooth it, or give a table", piece.to);
      return;
    }
    const double middle = std::midpoint(piece.from, piece.to);
    std::array halves{fit(piece.from, middle), fit(middle, piece.to)};
    // Halving shrinks the misfit of a smooth function some 2^16 times, and leaves a jump or a kink
    // in one half only.
    const bool is_noise = std::ranges::all_of(halves, [&](const Piece& half) {
      return half.misfit > piece.misfit / 8 && half.misfit <= noisy_misfit * f_.unit();
    });
    for (Piece& half : halves) {
      if (is_noise) noise_ = std::max(noise_, half.misfit / f_.unit());
      half.is_resolved = half.is_resolved || is_noise;
      bisect(half);
    }
  }

  /// What an interval too narrow to resolve holds: a jump, or else only a kink or a cusp.
  std::optional<Jump> jump_within(double from, double to) {
    double before = from;
    double after = to;
    std::array ends{f_(from), f_(to)};
    // Beside a jump a profile is level on this scale. Beside a pole or a zero it is not.
    const double wider = 256 * probing_.narrowest_at(from);
    const double beside = std::max(std::abs(f_(std::max(from - wider, probing_.left)) - ends[0]),
                                   std::abs(f_(std::min(to + wider, probing_.right)) - ends[1]));
    if (beside > 0.05 * f_.unit()) {
      refuse(
          "has a pole or a zero near x = {:.12g}; it must be finite, and a diffusivity may fall "
          "to 0 only at a wall",
          from);
    }
    const double step = std::abs(ends[1] - ends[0]);
    if (step <= std::max(beside, clean_misfit * f_.unit())) return std::nullopt;
    // A true jump lies between two neighbouring doubles, which takes up to 1074 halvings near 0.
    for (double middle = std::midpoint(before, after); middle > before && middle < after;
         middle = before < 0 && after > 0 ? 0 : std::midpoint(before, after)) {
      const double value = f_(middle);
      const bool is_before = std::abs(value - ends[0]) < std::abs(value - ends[1]);
      (is_before ? before : after) = middle;
    }
    Jump jump{rounder(before, after), from, to};
    if (from == probing_.left) jump.x = from;
    if (to == probing_.right) jump.x = to;
    return jump;
  }

  /// Adds the pieces from `first` to before `end`, which lead up to a jump. Neighbours are joined
  /// while they fit, which leaves few of those that closed in on a jump or a kink.
  void add_stretch(Breaks& breaks, std::size_t first, std::size_t end, const Jump& jump) {
    const auto parts = std::span(pieces_).subspan(first, end - first);
    if (breaks.fine.empty()) breaks.fine.push_back(probing_.left);
    bool is_flat = !parts.empty();
    for (std::size_t i = 0, next = 0; i < parts.size(); i = next) {
      for (next = i + 1;
           next < parts.size() && next < i + 64 &&
           fit(parts[i].from, parts[next].to, parts.subspan(i, next - i + 1)).is_resolved;) {
        ++next;
      }
      is_flat = is_flat && std::ranges::all_of(parts.subspan(i, next - i), &Piece::is_flat);
      const double from = parts[i].from;
      const double to = parts[next - 1].to;
      // Degree 15 at rounding puts the nearest singularity outside the Bernstein ellipse ρ = 7. For
      // a quarter it is then outside ρ = 24, and the error of six Gauss points is ρ^(−12).
      const double narrowest = probing_.narrowest_at(from);
      const int quarters = is_flat || to - from < 64 * narrowest ? 1 : 4;
      for (int k = 0; k < quarters; ++k) {
        const double begin = std::lerp(from, to, 1.0 * k / quarters);
        const double finish = std::lerp(from, to, (k + 1.0) / quarters);
        extend_by_change(breaks.fine, f_, finish, {f_(begin), f_(finish)}, 1, narrowest);
      }
      breaks.pieces.push_back(to);
    }
    if (!parts.empty()) breaks.pieces.back() = breaks.fine.back() = jump.x;
    breaks.constants.push_back(is_flat ? std::optional(parts.front().from) : std::nullopt);
  }

  ScaledProfile& f_;
  const Probing& probing_;
  std::vector<double> probes_;
  std::vector<double> probed_;
  std::vector<Piece> pieces_;
  double noise_ = 0;
};

/// A table is a cubic or a line between its rows, and monotone there.
Breaks table_breaks(ScaledProfile& f, std::span<const double> knots, const Probing& probing) {
  const double narrowest = 8 * narrowest_piece(probing.left, probing.right);
  // Each row with the places on either side of it, which differ if it is a jump.
  std::vector<Jump> rows{{probing.left, probing.left, probing.left}};
  const auto add_row = [&](double x, double before, double after) {
    if (x - rows.back().after > narrowest) {
      rows.push_back({x, before, after});
    } else {
      rows.back().after = after;
    }
  };
  const auto last = std::ranges::upper_bound(knots, probing.right);
  for (auto knot = std::ranges::upper_bound(knots, probing.left); knot != last; ++knot) {
    const bool is_double = knot + 1 != knots.end() && knot[1] == *knot;
    add_row(*knot, is_double ? std::nextafter(*knot, -HUGE_VAL) : *knot, *knot);
  }
  add_row(probing.right, probing.right, probing.right);
  if (rows.size() == 1) {
    rows = {{probing.left, probing.left, probing.left},
            {probing.right, probing.right, probing.right}};
  }
  rows.back().x = probing.right;

  std::vector<double> x(rows.size());
  std::ranges::transform(rows, x.begin(), &Jump::after);
  std::vector<double> after(rows.size());
  f.evaluate(x, after);

  const double fine_change =
      probing.scale == Scale::logarithmic ? 0.06 : (f.is_relative() ? 2 : 0.25);
  Breaks breaks{
      .pieces = {probing.left}, .fine = {probing.left}, .constants = {rows.front().after}};
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double before = rows[i].before == rows[i].after ? after[i] : f(rows[i].before);
    if (i > 0) {
      // If a cubic changes by δ over a row, its zeros lie outside the Bernstein ellipse
      // ρ ≈ 3 δ^(−1/3), and n Gauss points integrate its powers to ρ^(−2n).
      const std::array ends{after[i - 1], before};
      extend_by_change(breaks.pieces, f, rows[i].x, ends, f.is_relative() ? 2 : 0.25, narrowest);
      extend_by_change(breaks.fine, f, rows[i].x, ends, fine_change, narrowest);
      if (before != after[i - 1]) breaks.constants.back().reset();
    }
    if (std::abs(after[i] - before) > 1e-10 * f.unit()) {
      breaks.jumps.push_back(rows[i]);
      breaks.constants.emplace_back(rows[i].after);
    }
  }
  return breaks;
}

Breaks find_breaks(const Profile& profile, const Probing& probing) {
  if (!profile.depends_on_x()) {
    const std::vector ends{probing.left, probing.right};
    return {ends, ends, {}, {profile(0)}, profile(0), profile(0)};
  }
  ScaledProfile f(profile, probing.scale);
  Breaks breaks = profile.knots().empty() ? FormulaSearch(f, probing).run()
                                          : table_breaks(f, profile.knots(), probing);
  // The searches note a place within each constant stretch.
  for (std::optional<double>& constant : breaks.constants) {
    if (constant) constant = profile(*constant);
  }
  breaks.lowest = f.lowest();
  breaks.highest = f.highest();
  return breaks;
}

}  // namespace

struct BreaksMemo {
  std::mutex mutex;
  std::map<Probing, std::shared_ptr<const Breaks>> found;
};

std::shared_ptr<BreaksMemo> make_breaks_memo() { return std::make_shared<BreaksMemo>(); }

double narrowest_piece(double left, double right) {
  return std::max(1e-14 * (right - left),
                  256 * epsilon * std::max(std::abs(left), std::abs(right)));
}

double Probing::narrowest_at(double x) const {
  return foci.empty() ? narrowest_piece(left, right)
                      : std::max(narrowest_piece(x, x), 1e-26 * detail_length(*this));
}

std::shared_ptr<const Breaks> breaks_of(const Profile& profile, const Probing& probing) {
  if (!profile.depends_on_x()) return std::make_shared<const Breaks>(find_breaks(profile, probing));
  BreaksMemo& memo = *profile.shape()->memo;
  {
    const std::scoped_lock lock(memo.mutex);
    if (const auto known = memo.found.find(probing); known != memo.found.end())
      return known->second;
  }
  // The profile may be a user's function, which must not be called under a lock.
  auto breaks = std::make_shared<const Breaks>(find_breaks(profile, probing));
  const std::scoped_lock lock(memo.mutex);
  if (memo.found.size() >= 64) memo.found.clear();
  return memo.found[probing] = std::move(breaks);
}

}  // namespace skewdiff
