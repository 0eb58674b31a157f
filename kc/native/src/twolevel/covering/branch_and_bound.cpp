#include "twolevel/covering/branch_and_bound.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "twolevel/steps.hpp"

namespace kc {
namespace {

using Ids = std::vector<uint32_t>;

// What is still to be covered in one node of the search.
class Subproblem {
 public:
  Subproblem(const Family& elements, size_t limit, Meter& meter)
      : holders_(elements), multipliers_(elements.size()), limit_(limit), meter_(meter) {
    size_t sets = 0;
    for (const Ids& holders : holders_)
      if (!holders.empty()) sets = std::max<size_t>(sets, holders.back() + 1);
    originals_.resize(sets);
    std::iota(originals_.begin(), originals_.end(), 0);
    rebuild(Flags(holders_.size()), Flags(sets));
  }

  std::optional<Ids> solve(size_t rounds = kFirstRounds) {
    while (reduce()) {
      if (holders_.empty()) return taken_;
      const double slack = limit_ - taken_.size() - raise_bound(rounds) + kTolerance;
      if (slack < 0) break;
      rounds = kLaterRounds;
      if (fix_by_reduced_cost(slack)) continue;
      const uint32_t set = branching_set();
      Subproblem branch = *this;
      branch.take({set});
      if (std::optional<Ids> cover = branch.solve(rounds)) return cover;
      Flags excluded(members_.size());
      excluded[set] = true;
      rebuild(Flags(holders_.size()), excluded);
    }
    return std::nullopt;
  }

 private:
  using Flags = std::vector<uint8_t>;
  // Of the ascent. A later one starts from the multipliers of the one before, which are nearly right.
  static constexpr size_t kFirstRounds = 600;
  static constexpr size_t kLaterRounds = 60;
  static constexpr double kTolerance = 1e-6;  // far above the rounding errors of the bound

  // Leaves out some elements and sets, and numbers the rest anew.
  void rebuild(const Flags& gone_elements, const Flags& gone_sets) {
    Ids places(originals_.size(), kNone), originals;
    for (uint32_t set = 0; set < originals_.size(); ++set) {
      if (gone_sets[set]) continue;
      places[set] = originals.size();
      originals.push_back(originals_[set]);
    }
    Family holders, members(originals.size());
    std::vector<double> multipliers;
    entries_ = 0;
    for (uint32_t element = 0; element < holders_.size(); ++element) {
      if (gone_elements[element]) continue;
      Ids& sets = holders.emplace_back();
      sets.reserve(holders_[element].size());
      for (uint32_t set : holders_[element]) {
        if (gone_sets[set]) continue;
        sets.push_back(places[set]);
        members[places[set]].push_back(multipliers.size());
      }
      entries_ += sets.size();
      multipliers.push_back(multipliers_[element]);
    }
    meter_.tick(3 * kStepsPerNode * entries_ + kStepsPerAllocation * (holders.size() + members.size()));
    originals_ = std::move(originals);
    holders_ = std::move(holders);
    members_ = std::move(members);
    multipliers_ = std::move(multipliers);
  }

  void take(const Ids& sets) {
    Flags covered(holders_.size()), taken(members_.size());
    for (uint32_t set : sets) {
      if (!taken[set]) taken_.push_back(originals_[set]);
      taken[set] = true;
      for (uint32_t element : members_[set]) covered[element] = true;
    }
    rebuild(covered, taken);
  }

  // Calls `visit(small, large)` for lists of which the one contains the other. `transposed` says which lists
  // have each member, and those that are `gone` are passed over.
  template <class Visit>
  void each_inclusion(const Family& lists, const Family& transposed, const Flags& gone, Visit&& visit) {
    auto is_rarer = [&](uint32_t a, uint32_t b) { return transposed[a].size() < transposed[b].size(); };
    for (uint32_t small = 0; small < lists.size(); ++small) {
      const Ids& list = lists[small];
      if (list.empty()) continue;
      const Ids& candidates = transposed[*std::min_element(list.begin(), list.end(), is_rarer)];
      meter_.tick(list.size() + 2 * kStepsPerRow * candidates.size());
      for (uint32_t large : candidates) {
        if (large == small || gone[large] || gone[small] || lists[large].size() < list.size()) continue;
        if (std::includes(lists[large].begin(), lists[large].end(), list.begin(), list.end()))
          visit(small, large);
      }
    }
  }

  // Takes essential sets and drops what is dominated, until nothing changes. False if no cover is left.
  bool reduce() {
    while (true) {
      Ids essential;
      for (const Ids& holders : holders_) {
        if (holders.empty()) return false;
        if (holders.size() == 1) essential.push_back(holders[0]);
      }
      if (!essential.empty()) take(essential);
      if (taken_.size() > limit_) return false;

      Flags dominated_elements(holders_.size()), dominated_sets(members_.size());
      each_inclusion(holders_, members_, dominated_elements,
                     [&](uint32_t, uint32_t large) { dominated_elements[large] = true; });
      each_inclusion(members_, holders_, dominated_sets,
                     [&](uint32_t small, uint32_t) { dominated_sets[small] = true; });
      for (uint32_t set = 0; set < members_.size(); ++set) dominated_sets[set] |= members_[set].empty();
      auto any = [](const Flags& flags) { return std::count(flags.begin(), flags.end(), true) > 0; };
      if (!any(dominated_elements) && !any(dominated_sets)) return true;
      rebuild(dominated_elements, dominated_sets);
    }
  }

  // With any Lagrangian multiplier on each element, no cover is smaller than the sum of the multipliers and
  // of the negative reduced costs. A set's reduced cost is 1 less the multipliers of its elements.
  double evaluate(const std::vector<double>& multipliers) {
    double bound = std::accumulate(multipliers.begin(), multipliers.end(), 0.0);
    reduced_costs_.resize(members_.size());
    for (uint32_t set = 0; set < members_.size(); ++set) {
      double cost = 1;
      for (uint32_t element : members_[set]) cost -= multipliers[element];
      reduced_costs_[set] = cost;
      bound += std::min(cost, 0.0);
    }
    meter_.tick(entries_ + kStepsPerRow * (members_.size() + holders_.size()));
    return bound;
  }

  // Moves `primal_` towards the sets of negative reduced cost, and `subgradient` towards what these miss.
  void average_in(double weight, std::vector<double>& subgradient) {
    for (double& component : subgradient) component += weight * (1 - component);
    for (uint32_t set = 0; set < members_.size(); ++set) {
      primal_[set] *= 1 - weight;
      if (reduced_costs_[set] >= 0) continue;
      primal_[set] += weight;
      for (uint32_t element : members_[set]) subgradient[element] -= weight;
    }
  }

  // The multipliers one step along `subgradient`, which would raise the bound by `gain` if it went on as it
  // begins.
  std::vector<double> stepped(const std::vector<double>& subgradient, double gain) const {
    double norm = kTolerance;
    for (uint32_t element = 0; element < subgradient.size(); ++element)
      if (subgradient[element] > 0 || multipliers_[element] > 0)
        norm += subgradient[element] * subgradient[element];
    std::vector<double> multipliers = multipliers_;
    for (uint32_t element = 0; element < subgradient.size(); ++element)
      multipliers[element] = std::clamp(multipliers[element] + gain / norm * subgradient[element], 0.0, 1.0);
    return multipliers;
  }

  // The volume algorithm of Barahona and Anbil: subgradient ascent along a running average of the relaxed
  // solutions. That average, `primal_`, approaches a solution of the linear programme.
  double raise_bound(size_t rounds) {
    constexpr double kNewWeight = 0.1;  // in the average
    // The step size is the share of the way to a refutation that one step aims at. It grows while steps
    // succeed.
    constexpr double kFirstStepSize = 0.1;
    constexpr double kMaxStepSize = 2;
    constexpr double kGrowth = 1.1;
    constexpr double kShrinkage = 0.66;
    constexpr size_t kFailuresToShorten = 10;

    const double allowed = limit_ - taken_.size();
    double best = evaluate(multipliers_);
    double step_size = kFirstStepSize;
    std::vector<double> subgradient(holders_.size());
    primal_.assign(members_.size(), 0);
    for (size_t round = 0, failures = 0; round < rounds && best <= allowed + kTolerance; ++round) {
      average_in(round ? kNewWeight : 1, subgradient);
      std::vector<double> multipliers = stepped(subgradient, step_size * (allowed + 1 - best));
      if (const double bound = evaluate(multipliers); bound > best) {
        best = bound;
        multipliers_ = std::move(multipliers);
        step_size = std::min(kMaxStepSize, kGrowth * step_size);
        failures = 0;
      } else if (++failures % kFailuresToShorten == 0) {
        step_size *= kShrinkage;
      }
    }
    return evaluate(multipliers_);
  }

  // To take a set raises the bound by its reduced cost. Drops those that are too costly, if there are any.
  bool fix_by_reduced_cost(double slack) {
    Flags too_costly(members_.size());
    for (uint32_t set = 0; set < members_.size(); ++set) too_costly[set] = reduced_costs_[set] > slack;
    if (std::count(too_costly.begin(), too_costly.end(), true) == 0) return false;
    rebuild(Flags(holders_.size()), too_costly);
    return true;
  }

  // The set to branch on: it is fractional in the relaxation, and its elements lie in few other sets.
  uint32_t branching_set() const {
    constexpr double kMinFractionality =
        0.01;  // so that the elements decide where the relaxation is integral
    std::vector<double> scores;
    for (uint32_t set = 0; set < members_.size(); ++set) {
      double scarcity = 0;
      for (uint32_t element : members_[set]) {
        assert(holders_[element].size() > 1);
        scarcity += 1.0 / (holders_[element].size() - 1);
      }
      scores.push_back(scarcity * (kMinFractionality + primal_[set] * (1 - primal_[set])));
    }
    return std::max_element(scores.begin(), scores.end()) - scores.begin();
  }

  Family holders_, members_;  // by element its sets, and by set its elements
  Ids originals_;             // by set: its number in the whole problem
  Ids taken_;                 // by those numbers
  std::vector<double> multipliers_, reduced_costs_, primal_;
  size_t limit_, entries_ = 0;
  Meter& meter_;
};

}  // namespace

std::optional<std::vector<uint32_t>> cover_within(const Family& elements, size_t limit, Meter& meter) {
  return Subproblem(elements, limit, meter).solve();
}

}  // namespace kc
