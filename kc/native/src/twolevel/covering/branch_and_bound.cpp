#include "twolevel/covering/branch_and_bound.hpp"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "twolevel/steps.hpp"

namespace kc {
namespace {

using Ids = std::vector<uint32_t>;

// What is still to be covered in one node of the search.
class Node {
 public:
  Node(const Family& elements, size_t most, Meter& meter)
      : holders_(elements), prices_(elements.size()), most_(most), meter_(meter) {
    size_t sets = 0;
    for (const Ids& holders : holders_)
      if (!holders.empty()) sets = std::max<size_t>(sets, holders.back() + 1);
    names_.resize(sets);
    std::iota(names_.begin(), names_.end(), 0);
    rebuild(Flags(holders_.size()), Flags(sets));
  }

  std::optional<Ids> solve(size_t rounds = kFirstRounds) {
    while (reduce()) {
      if (holders_.empty()) return taken_;
      const double slack = most_ - taken_.size() - raise_bound(rounds) + kTolerance;
      if (slack < 0) break;
      rounds = kLaterRounds;
      if (fix_by_reduced_cost(slack)) continue;
      const uint32_t set = most_promising();
      Node branch = *this;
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
  // Of the ascent. A later one starts from the prices of the one before, which are nearly right.
  static constexpr size_t kFirstRounds = 600;
  static constexpr size_t kLaterRounds = 60;
  static constexpr double kTolerance = 1e-6;  // far above the rounding errors of the bound

  // Leaves out some elements and sets, and numbers the rest anew.
  void rebuild(const Flags& gone_elements, const Flags& gone_sets) {
    Ids places(names_.size(), kNone), names;
    for (uint32_t set = 0; set < names_.size(); ++set) {
      if (gone_sets[set]) continue;
      places[set] = names.size();
      names.push_back(names_[set]);
    }
    Family holders, members(names.size());
    std::vector<double> prices;
    entries_ = 0;
    for (uint32_t element = 0; element < holders_.size(); ++element) {
      if (gone_elements[element]) continue;
      Ids& sets = holders.emplace_back();
      sets.reserve(holders_[element].size());
      for (uint32_t set : holders_[element]) {
        if (gone_sets[set]) continue;
        sets.push_back(places[set]);
        members[places[set]].push_back(prices.size());
      }
      entries_ += sets.size();
      prices.push_back(prices_[element]);
    }
    meter_.tick(3 * kStepsPerNode * entries_ + kStepsPerAllocation * (holders.size() + members.size()));
    names_ = std::move(names);
    holders_ = std::move(holders);
    members_ = std::move(members);
    prices_ = std::move(prices);
  }

  void take(const Ids& sets) {
    Flags covered(holders_.size()), taken(members_.size());
    for (uint32_t set : sets) {
      if (!taken[set]) taken_.push_back(names_[set]);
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
      if (taken_.size() > most_) return false;

      Flags easier(holders_.size()), weaker(members_.size());
      each_inclusion(holders_, members_, easier, [&](uint32_t, uint32_t large) { easier[large] = true; });
      each_inclusion(members_, holders_, weaker, [&](uint32_t small, uint32_t) { weaker[small] = true; });
      for (uint32_t set = 0; set < members_.size(); ++set) weaker[set] |= members_[set].empty();
      auto any = [](const Flags& flags) { return std::count(flags.begin(), flags.end(), true) > 0; };
      if (!any(easier) && !any(weaker)) return true;
      rebuild(easier, weaker);
    }
  }

  // With any price on each element, no cover is smaller than the sum of the prices and of the negative
  // reduced costs. A set's reduced cost is 1 less the prices of its elements.
  double evaluate(const std::vector<double>& prices) {
    double bound = std::accumulate(prices.begin(), prices.end(), 0.0);
    reduced_costs_.resize(members_.size());
    for (uint32_t set = 0; set < members_.size(); ++set) {
      double cost = 1;
      for (uint32_t element : members_[set]) cost -= prices[element];
      reduced_costs_[set] = cost;
      bound += std::min(cost, 0.0);
    }
    meter_.tick(entries_ + kStepsPerRow * (members_.size() + holders_.size()));
    return bound;
  }

  // Moves `usage_` towards the sets of negative reduced cost, and `slopes` towards what these miss.
  void average_in(double weight, std::vector<double>& slopes) {
    for (double& slope : slopes) slope += weight * (1 - slope);
    for (uint32_t set = 0; set < members_.size(); ++set) {
      usage_[set] *= 1 - weight;
      if (reduced_costs_[set] >= 0) continue;
      usage_[set] += weight;
      for (uint32_t element : members_[set]) slopes[element] -= weight;
    }
  }

  // The prices one step along `slopes`, which would raise the bound by `gain` if it went on as it begins.
  std::vector<double> stepped(const std::vector<double>& slopes, double gain) const {
    double norm = kTolerance;
    for (uint32_t element = 0; element < slopes.size(); ++element)
      if (slopes[element] > 0 || prices_[element] > 0) norm += slopes[element] * slopes[element];
    std::vector<double> prices = prices_;
    for (uint32_t element = 0; element < slopes.size(); ++element)
      prices[element] = std::clamp(prices[element] + gain / norm * slopes[element], 0.0, 1.0);
    return prices;
  }

  // The volume algorithm of Barahona and Anbil: subgradient ascent along a running average of the relaxed
  // solutions. That average, `usage_`, approaches a solution of the linear programme.
  double raise_bound(size_t rounds) {
    constexpr double kNewWeight = 0.1;  // in the average
    // The stride is the share of the way to a refutation that one step aims at. It grows while steps succeed.
    constexpr double kFirstStride = 0.1;
    constexpr double kLongestStride = 2;
    constexpr double kLonger = 1.1;
    constexpr double kShorter = 0.66;
    constexpr size_t kFailuresToShorten = 10;

    const double allowed = most_ - taken_.size();
    double best = evaluate(prices_);
    double stride = kFirstStride;
    std::vector<double> slopes(holders_.size());
    usage_.assign(members_.size(), 0);
    for (size_t round = 0, failures = 0; round < rounds && best <= allowed + kTolerance; ++round) {
      average_in(round ? kNewWeight : 1, slopes);
      std::vector<double> prices = stepped(slopes, stride * (allowed + 1 - best));
      if (const double bound = evaluate(prices); bound > best) {
        best = bound;
        prices_ = std::move(prices);
        stride = std::min(kLongestStride, kLonger * stride);
        failures = 0;
      } else if (++failures % kFailuresToShorten == 0) {
        stride *= kShorter;
      }
    }
    return evaluate(prices_);
  }

  // To take a set raises the bound by its reduced cost. Drops those that are too dear, if there are any.
  bool fix_by_reduced_cost(double slack) {
    Flags too_dear(members_.size());
    for (uint32_t set = 0; set < members_.size(); ++set) too_dear[set] = reduced_costs_[set] > slack;
    if (std::count(too_dear.begin(), too_dear.end(), true) == 0) return false;
    rebuild(Flags(holders_.size()), too_dear);
    return true;
  }

  // The set to branch on: the relaxation is undecided about it, and its elements have few other holders.
  uint32_t most_promising() const {
    constexpr double kLeastDoubt = 0.01;  // so that the elements decide where the relaxation has no doubt
    std::vector<double> promises;
    for (uint32_t set = 0; set < members_.size(); ++set) {
      double scarcity = 0;
      for (uint32_t element : members_[set]) {
        assert(holders_[element].size() > 1);
        scarcity += 1.0 / (holders_[element].size() - 1);
      }
      promises.push_back(scarcity * (kLeastDoubt + usage_[set] * (1 - usage_[set])));
    }
    return std::max_element(promises.begin(), promises.end()) - promises.begin();
  }

  Family holders_, members_;  // by element its sets, and by set its elements
  Ids names_;                 // by set: its number in the whole problem
  Ids taken_;                 // by those numbers
  std::vector<double> prices_, reduced_costs_, usage_;
  size_t most_, entries_ = 0;
  Meter& meter_;
};

}  // namespace

std::optional<std::vector<uint32_t>> cover_within(const Family& elements, size_t most, Meter& meter) {
  return Node(elements, most, meter).solve();
}

}  // namespace kc
