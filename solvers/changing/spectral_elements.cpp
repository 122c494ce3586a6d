#include "solvers/changing/spectral_elements.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/breaks.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// The most nodes of an element.
constexpr std::size_t most_element_nodes = 20;
using ElementStages = std::array<Stages, most_element_nodes>;

/// The slope in ξ of the polynomial through an element's values, at its node i. Differences keep
/// the digits of values that are large beside their change.
Stages slope_at(const NodalRule& rule, const Stages* values, std::size_t i) {
  Stages sum = Stages::Zero();
  for (std::size_t j = 0; j < rule.size(); ++j)
    sum += rule.derivative(i, j) * (values[j] - values[i]);
  return sum;
}

double mean_of(const Stages& values) { return (RadauRule::get().weight * values).sum(); }

/// True if a link leads from the medium to what lies beyond the wall.
bool needs_link(const Problem& problem, const Wall& wall) {
  if (wall.is_unbounded()) return !problem.is_particle_problem();
  return wall.is_open() && !wall.is_absorbing();
}

}  // namespace

SpectralElements::SpectralElements(const Scene& scene, const ElementMesh& mesh, std::size_t degree)
    : scene_(scene), rule_(NodalRule::lobatto(degree + 1)), terms_(mesh.size() * rule_.size()) {
  for (std::size_t k = 0; k < tail_weights_.size(); ++k) {
    for (std::size_t i = 0; i < rule_.size(); ++i)
      tail_weights_[k].push_back(rule_.legendre_weight(degree - k, i));
  }
  zones_.reserve(scene.zones.size());
  for (std::size_t z = 0; z < scene.zones.size(); ++z) {
    const auto elements = std::ranges::equal_range(mesh, z, {}, &MeshElement::zone);
    first_element_.push_back(static_cast<std::size_t>(elements.begin() - mesh.begin()));
    zones_.emplace_back(scene.problem, scene.zones[z], std::span(elements), rule_);
  }
  first_element_.push_back(mesh.size());
  number_nodes(mesh);
  lay_out_matrix();
}

void SpectralElements::number_nodes(const ElementMesh& mesh) {
  const Problem& problem = scene_.problem;
  const std::size_t degree = rule_.size() - 1;
  std::size_t count = needs_link(problem, problem.left_wall) ? 1 : 0;
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    const Zone& zone = scene_.zones[mesh[e].zone];
    const std::size_t index = e - first_element_[mesh[e].zone];
    const bool has_membrane = index == 0 && zone.membrane != nullptr;
    if (has_membrane) links_.push_back({count - 1, count});
    if (has_membrane || (e == 0 && !problem.is_ring())) ++count;
    elements_.push_back({mesh[e].zone, index * rule_.size(),
                         (mesh[e].right - mesh[e].left) / (zone.right() - zone.left()), count - 1,
                         count});
    count += degree;
  }
  // On a ring the first node is the last, so that only one row of the matrix is long.
  if (problem.is_ring()) elements_.front().first_node = count - 1;
  for (const std::size_t side : both_sides) {
    const Wall& wall = wall_at(problem, side);
    const std::size_t inner = side == left_side ? elements_.front().first_node : count - 1;
    if (needs_link(problem, wall)) {
      outlets_[side] = {side == left_side ? 0 : count++, links_.size()};
      links_.push_back({inner, outlets_[side]->node});
    } else if (wall.is_absorbing()) {
      outlets_[side] = {inner};
    }
  }
  if (problem.has_decay()) decay_node_ = count++;
  for (auto* values : {&dilution_, &given_, &gain_}) values->assign(count, Stages::Zero());
}

void SpectralElements::lay_out_matrix() {
  std::vector<std::size_t> first(size());
  std::iota(first.begin(), first.end(), 0);
  const auto couple = [&](std::size_t a, std::size_t b) {
    first[std::max(a, b)] = std::min({first[std::max(a, b)], a, b});
  };
  for (const Element& element : elements_) {
    for (std::size_t i = 1; i < rule_.size(); ++i) {
      couple(node_of(element, i), element.first_node);
      couple(node_of(element, i), element.second_node);
    }
  }
  for (const Link& link : links_) couple(link.from, link.to);
  if (decay_node_) first[*decay_node_] = 0;
  matrix_ = Skyline<double>(std::move(first));
}

std::vector<double> SpectralElements::initial_amounts() const {
  const Problem& problem = scene_.problem;
  const Start& start = problem.start;
  const NodalRule quadrature = NodalRule::gauss(start.is_point() ? 1 : rule_.size() + 8);
  std::vector<double> amounts(size());
  std::vector<double> basis(rule_.size());
  const auto add = [&](const Element& element, double xi, double amount) {
    rule_.basis(xi, basis);
    for (std::size_t i = 0; i < basis.size(); ++i)
      amounts[node_of(element, i)] += amount * basis[i];
  };
  for (const Element& element : elements_) {
    const Zone& zone = scene_.zones[element.zone];
    const double half = element.share * (zone.right() - zone.left()) / 2;
    const double left =
        std::lerp(zone.left(), zone.right(), zones_[element.zone].share[element.offset]);
    if (start.is_point()) {
      if (start.left >= left + 2 * half && &element != &elements_.back()) continue;
      add(element, (start.left - left) / half - 1, 1);
      return amounts;
    }
    for (std::size_t q = 0; q < quadrature.size(); ++q) {
      const double x = left + half * (1 + quadrature.node(q));
      double density = area_at(problem.geometry, x) * problem.layers[zone.layer].initial(x);
      if (start.density) density = start.left < x && x < start.right ? (*start.density)(x) : 0;
      add(element, quadrature.node(q), half * quadrature.weight(q) * density);
    }
  }
  const double total = start.density ? std::reduce(amounts.begin(), amounts.end()) : 1;
  for (double& amount : amounts) amount /= total;
  return amounts;
}

bool SpectralElements::set_times(const StepTimes& times) {
  bool has_changed = false;
  for (std::size_t z = 0; z < zones_.size(); ++z) {
    if (!zones_[z].update(times)) continue;
    has_changed = true;
    for (std::size_t e = first_element_[z]; e < first_element_[z + 1]; ++e) set_terms(e);
  }
  join_zones(times);
  // The capacities are summed in `dilution_`, which is then inverted.
  std::ranges::fill(dilution_, Stages::Zero());
  std::ranges::fill(gain_, Stages::Zero());
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    const Element& element = elements_[e];
    for (std::size_t i = 0; i < rule_.size(); ++i) {
      const Stages& capacity = terms_[e * rule_.size() + i].capacity;
      dilution_[node_of(element, i)] += i == 0 ? capacity * element.partition : capacity;
      gain_[node_of(element, i)] += capacity * zones_[element.zone].source[element.offset + i];
    }
  }
  for (std::optional<Outlet>& outlet : outlets_) {
    if (outlet) outlet->medium_capacity = dilution_[outlet->node];
  }
  for (Stages& value : dilution_) value = value[0] > 0 ? Stages(value.inverse()) : Stages::Zero();
  for (const std::size_t side : both_sides) {
    if (outlets_[side]) set_wall(side, times);
  }
  return has_changed || !links_.empty();
}

void SpectralElements::set_terms(std::size_t index) {
  const Problem& problem = scene_.problem;
  const Element& element = elements_[index];
  const ZoneValues& values = zones_[element.zone];
  const Layer& layer = problem.layers[scene_.zones[element.zone].layer];
  const Stages half_width = values.width() * (element.share / 2);
  const Stages per_width = half_width.inverse();
  // The node at the centre of a cylinder or a sphere has no volume, and is given a trace of one.
  const Stages least_area = 1e-14 * area_at(problem.geometry, values.x(element.offset + 1));
  for (std::size_t i = 0; i < rule_.size(); ++i) {
    const std::size_t n = element.offset + i;
    const Stages& d = values.diffusivity[n];
    Stages velocity = values.drift[n] - (1 - values.share[n]) * values.velocity[left_side] -
                      values.share[n] * values.velocity[right_side];
    if (layer.potential.depends_on_x())
      velocity -= d * per_width * slope_at(rule_, &values.potential[element.offset], i);
    if (layer.diffusivity.depends_on_x() && problem.alpha != 1) {
      velocity -=
          (1 - problem.alpha) * per_width * slope_at(rule_, &values.diffusivity[element.offset], i);
    }
    const Stages weight = rule_.weight(i) * area_at(problem.geometry, values.x(n)).max(least_area);
    terms_[index * rule_.size() + i] = {weight * d * per_width, weight * velocity,
                                        weight * half_width, weight * half_width * values.decay[n]};
  }
}

/// Across an interface c/w is continuous, with w = D^(α−1) e^(−U), unless a membrane lies there.
void SpectralElements::join_zones(const StepTimes& times) {
  const Problem& problem = scene_.problem;
  auto link = links_.begin();
  for (std::size_t z = problem.is_ring() ? 0 : 1; z < zones_.size(); ++z) {
    const ZoneValues& before = zones_[(z + zones_.size() - 1) % zones_.size()];
    const ZoneValues& after = zones_[z];
    const Stages log_partition =
        (problem.alpha - 1) * (after.diffusivity.front() / before.diffusivity.back()).log() -
        (after.potential.front() - before.potential.back());
    if (log_partition.abs().maxCoeff() > 300) {
      refuse(
          "layer.{}.potential steps by more than 300 kT at x = {} near t = {:.6g}; allowed: up to "
          "300",
          scene_.zones[z].layer + 1, scene_.zones[z].left(), times.t[0]);
    }
    const Membrane* membrane = scene_.zones[z].membrane;
    if (!membrane) {
      elements_[first_element_[z]].partition = log_partition.exp();
      continue;
    }
    link->forward = area_at(problem.geometry, membrane->x) *
                    course_at(membrane->changing_permeability.value_or(membrane->permeability),
                              times, "a membrane's permeability", 0);
    link->backward = link->forward * (-log_partition).exp();
    ++link;
  }
}

void SpectralElements::set_wall(std::size_t side, const StepTimes& times) {
  const Problem& problem = scene_.problem;
  const Wall& wall = wall_at(problem, side);
  const Outlet& outlet = *outlets_[side];
  const bool is_left = side == left_side;
  const auto course = [&](const Profile& profile, std::string_view name, double least = -HUGE_VAL) {
    if (profile.is_constant()) return Stages(Stages::Constant(profile(0)));
    return course_at(profile, times, fmt::format("walls.{}.{}", side_name(side), name), least);
  };
  // Beyond the wall c is the partition times the concentration outside.
  const Stages outside = course(wall.concentration.value_or(0.0), "concentration");
  dilution_[outlet.node] = 0;
  given_[outlet.node] = wall.partition * outside;
  if (wall.volume) {
    dilution_[outlet.node] = (outlet.medium_capacity + *wall.volume / wall.partition).inverse();
    given_[outlet.node] = (*wall.volume * outside + passed_[side]) * dilution_[outlet.node];
  }
  if (!outlet.link) return;

  Link& link = links_[*outlet.link];
  const ZoneValues& zone = is_left ? zones_.front() : zones_.back();
  const Stages area = area_at(problem.geometry, zone.end[side]);
  const double outward = is_left ? -1 : 1;
  if (wall.is_unbounded()) {
    // Far out the concentration is level, so the drift alone carries it, in either direction.
    link.forward = outward * (is_left ? terms_.front() : terms_.back()).carriage / rule_.weight(0);
  } else if (wall.kind == Wall::Kind::outflow) {
    link.forward = outward * area * (is_left ? zone.drift.front() : zone.drift.back());
    if (Eigen::Index k = 0; link.forward.minCoeff(&k) < 0) {
      refuse(
          "walls.{} is \"outflow\", but at t = {:.6g} the drift there points inward; give the wall "
          "a reactivity that is 0 then",
          side_name(side), times.t[k]);
    }
  } else {
    link.forward = link.backward =
        area * course(wall.changing_reactivity.value_or(wall.reactivity), "reactivity", 0);
    const Stages inflow = area * course(wall.inflow.value_or(0.0), "inflow");
    gain_[link.from] += inflow;
    gain_[link.to] -= inflow;
  }
}

void SpectralElements::concentrations(std::span<const Stages> amounts, std::span<Stages> c) const {
  for (std::size_t n = 0; n < size(); ++n) c[n] = dilution_[n] * amounts[n] + given_[n];
}

void SpectralElements::gather(const Element& element, std::span<const Stages> c,
                              std::span<Stages> local) const {
  local[0] = element.partition * c[element.first_node];
  std::copy_n(&c[element.second_node], rule_.size() - 1, &local[1]);
}

SKEWDIFF_FLATTEN void SpectralElements::rates(std::span<const Stages> c,
                                              std::span<Stages> rates) const {
  std::ranges::copy(gain_, rates.begin());
  const std::size_t nodes = rule_.size();
  ElementStages local;
  ElementStages flow;
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    const Element& element = elements_[e];
    const Terms* terms = &terms_[e * nodes];
    gather(element, c, local);
    for (std::size_t i = 0; i < nodes; ++i) {
      flow[i] =
          terms[i].carriage * local[i] - terms[i].conductance * slope_at(rule_, local.data(), i);
    }
    for (std::size_t k = 0; k < nodes; ++k) {
      Stages sum = Stages::Zero();
      for (std::size_t i = 0; i < nodes; ++i) sum += rule_.derivative(i, k) * flow[i];
      if (decay_node_) {
        sum -= terms[k].loss * local[k];
        rates[*decay_node_] += terms[k].loss * local[k];
      }
      rates[node_of(element, k)] += sum;
    }
  }
  for (const Link& link : links_) {
    const Stages passing = link.forward * c[link.from] - link.backward * c[link.to];
    rates[link.from] -= passing;
    rates[link.to] += passing;
  }
}

const Skyline<double>& SpectralElements::mean_matrix() {
  std::ranges::fill(matrix_.entries(), 0);
  const std::size_t nodes = rule_.size();
  std::array<double, most_element_nodes> conductance{};
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    const Element& element = elements_[e];
    const Terms* terms = &terms_[e * nodes];
    for (std::size_t i = 0; i < nodes; ++i) conductance[i] = mean_of(terms[i].conductance);
    for (std::size_t j = 0; j < nodes; ++j) {
      // The rates that a unit amount in node j brings about.
      const std::size_t column = node_of(element, j);
      const double c = mean_of(j == 0 ? dilution_[column] * element.partition : dilution_[column]);
      std::array<double, most_element_nodes> sums{};
      for (std::size_t i = 0; i < nodes; ++i) {
        const double flow =
            (i == j ? mean_of(terms[j].carriage) : 0) - conductance[i] * rule_.derivative(i, j);
        for (std::size_t k = 0; k < nodes; ++k) sums[k] += rule_.derivative(i, k) * flow;
      }
      if (decay_node_) {
        sums[j] -= mean_of(terms[j].loss);
        matrix_(*decay_node_, column) += c * mean_of(terms[j].loss);
      }
      for (std::size_t k = 0; k < nodes; ++k) matrix_(node_of(element, k), column) += c * sums[k];
    }
  }
  for (const Link& link : links_) {
    const auto pass = [&](std::size_t from, std::size_t to, const Stages& conduction) {
      const double rate = mean_of(conduction) * mean_of(dilution_[from]);
      matrix_(from, from) -= rate;
      matrix_(to, from) += rate;
    };
    pass(link.from, link.to, link.forward);
    pass(link.to, link.from, link.backward);
  }
  return matrix_;
}

Stages SpectralElements::passed(std::size_t side, std::span<const Stages> amounts,
                                std::span<const Stages> c) const {
  const std::optional<Outlet>& outlet = outlets_[side];
  if (!outlet || wall_at(scene_.problem, side).is_unbounded()) return Stages::Zero();
  return amounts[outlet->node] - outlet->medium_capacity * c[outlet->node];
}

Stages SpectralElements::decayed(std::span<const Stages> amounts) const {
  return decay_node_ ? amounts[*decay_node_] : Stages::Zero();
}

void SpectralElements::finish_step(std::span<const Stages> amounts, std::span<const Stages> c,
                                   std::span<double> next) {
  for (std::size_t n = 0; n < size(); ++n) next[n] = amounts[n][last_stage];
  for (const std::size_t side : both_sides) {
    if (!outlets_[side]) continue;
    const Outlet& outlet = *outlets_[side];
    passed_[side] += passed(side, amounts, c)[last_stage];
    next[outlet.node] = outlet.medium_capacity[last_stage] * c[outlet.node][last_stage];
  }
  if (decay_node_) decayed_ += std::exchange(next[*decay_node_], 0);
}

Stages SpectralElements::reservoir(std::size_t side, std::span<const Stages> c) const {
  if (!outlets_[side])
    return Stages::Constant(wall_at(scene_.problem, side).concentration.value_or(0.0)(0));
  return c[outlets_[side]->node] / wall_at(scene_.problem, side).partition;
}

std::vector<Stages> SpectralElements::layer_masses(std::span<const Stages> c) const {
  std::vector<Stages> masses(scene_.problem.layers.size(), Stages::Zero());
  ElementStages local;
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    gather(elements_[e], c, local);
    for (std::size_t i = 0; i < rule_.size(); ++i) {
      masses[scene_.zones[elements_[e].zone].layer] +=
          terms_[e * rule_.size() + i].capacity * local[i];
    }
  }
  return masses;
}

double SpectralElements::matter(std::span<const Stages> c) const {
  double sum = 0;
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    for (std::size_t i = 0; i < rule_.size(); ++i) {
      sum += terms_[e * rule_.size() + i].capacity[last_stage] *
             (i == 0 ? elements_[e].partition[last_stage] : 1) *
             std::abs(c[node_of(elements_[e], i)][last_stage]);
    }
  }
  return sum;
}

SpectralElements::Snapshot SpectralElements::snapshot(std::span<const Stages> c, double t,
                                                      const Stages& interpolation) const {
  Snapshot snapshot;
  ElementStages local;
  for (std::size_t z = 0; z < zones_.size(); ++z) {
    const Zone& zone = scene_.zones[z];
    const double left =
        zone.moves[left_side] ? wall_position(scene_.problem, left_side, t) : zone.left();
    const double right =
        zone.moves[right_side] ? wall_position(scene_.problem, right_side, t) : zone.right();
    for (std::size_t e = first_element_[z]; e < first_element_[z + 1]; ++e) {
      gather(elements_[e], c, local);
      for (std::size_t i = 0; i < rule_.size(); ++i) {
        snapshot.x.push_back(std::lerp(left, right, zones_[z].share[elements_[e].offset + i]));
        snapshot.concentration.push_back((interpolation * local[i]).sum());
        snapshot.amount.push_back(
            (interpolation * local[i] * terms_[e * rule_.size() + i].capacity).sum());
      }
    }
  }
  return snapshot;
}

double SpectralElements::density(const Snapshot& snapshot, const Point& point,
                                 bool per_volume) const {
  const std::vector<double>& x = snapshot.x;
  if (point.x < x.front() || point.x > x.back()) return 0;
  const auto after =
      point.from_left ? std::ranges::lower_bound(x, point.x) : std::ranges::upper_bound(x, point.x);
  const std::size_t node = std::min(static_cast<std::size_t>(after - x.begin()), x.size() - 1);
  const std::size_t first = node - node % rule_.size();
  const double xi = 2 * (point.x - x[first]) / (x[first + rule_.size() - 1] - x[first]) - 1;
  return (per_volume ? 1 : area_at(scene_.problem.geometry, point.x)) *
         rule_.interpolate(std::span(snapshot.concentration).subspan(first), xi);
}

double SpectralElements::tail_of(std::span<const Stages> values) const {
  double tail = 0;
  for (const std::vector<double>& weights : tail_weights_) {
    double coefficient = 0;
    for (std::size_t i = 0; i < weights.size(); ++i)
      coefficient += weights[i] * values[i][last_stage];
    tail += std::abs(coefficient);
  }
  return tail;
}

std::vector<double> SpectralElements::solution_tails(std::span<const Stages> c) const {
  std::vector<double> tails(elements_.size());
  ElementStages local;
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    gather(elements_[e], c, local);
    tails[e] = tail_of(local);
  }
  return tails;
}

void SpectralElements::raise_to_profile_tails(std::span<double> tails) const {
  for (std::size_t z = 0; z < zones_.size(); ++z) {
    const ZoneValues& zone = zones_[z];
    const Layer& layer = scene_.problem.layers[scene_.zones[z].layer];
    const auto raise = [&](const Profile& profile, const std::vector<Stages>& values, Scale scale) {
      if (!profile.depends_on_x() || !(profile.depends_on_time() || scene_.zones[z].is_moving()))
        return;
      double peak = 1e-300;
      for (const Stages& value : values) peak = std::max(peak, value.abs().maxCoeff());
      for (std::size_t e = first_element_[z]; e < first_element_[z + 1]; ++e) {
        const auto own = std::span(values).subspan(elements_[e].offset);
        const double unit = scale == Scale::logarithmic ? own.front()[last_stage] : peak;
        tails[e] = std::max(tails[e], tail_of(own) / (scale == Scale::absolute ? 1 : unit));
      }
    };
    raise(layer.diffusivity, zone.diffusivity, Scale::logarithmic);
    raise(layer.drift, zone.drift, Scale::relative);
    raise(layer.potential, zone.potential, Scale::absolute);
    raise(layer.decay, zone.decay, Scale::relative);
    raise(layer.source, zone.source, Scale::relative);
  }
}

}  // namespace skewdiff
