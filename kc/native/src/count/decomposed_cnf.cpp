#include "count/decomposed_cnf.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "simplify/simplify.hpp"

namespace kc {
namespace {

// Rewrites the long clauses along a decomposition.
class Cutter {
 public:
  Cutter(Formula formula, const Decomposition& tree, Meter& meter)
      : formula_(std::move(formula)),
        tree_(tree),
        meter_(meter),
        turn_(tree.order.size()),
        place_(indices(formula_.variables())) {
    for (uint32_t at = 0; at < turn_.size(); ++at) turn_[tree.order[at]] = at;
    for (const Lits& clause : formula_.clauses)
      if (clause.size() == 2) binaries_.insert(clause);
  }

  Formula run(size_t longest) && {
    std::vector<Lits> uncut = std::exchange(formula_.clauses, {});
    for (const Lits& clause : uncut)
      if (clause.size() > longest) cut(clause);
    for (Lits& clause : uncut)
      if (clause.size() <= longest && !replaced_.count(clause)) formula_.clauses.push_back(std::move(clause));
    std::vector<Var> order = indices(formula_.variables());
    std::stable_sort(order.begin(), order.end(), [&](Var a, Var b) { return place_[a] < place_[b]; });
    return formula_.renumbered(order);
  }

 private:
  // If the clause is that of an AND gate, the gate's binary clauses go too. They would tie it to every
  // operand.
  void cut(Lits clause) {
    const Lit output = clause.back();
    auto binary_with = [&](Lit lit) { return Lits{negate(lit), negate(output)}; };
    auto has_binary = [&](Lit lit) { return binaries_.count(binary_with(lit)); };
    const bool is_gate = std::all_of(clause.begin(), clause.end() - 1, has_binary);
    if (!is_gate) return add({any_of(clause)});
    clause.pop_back();
    for (Lit lit : clause) replaced_.insert(binary_with(lit));
    const Lit any = any_of(clause);
    add({any, output});
    add({negate(any), negate(output)});
  }

  // The literals climb the tree, the lowest first. Where two meet, a gate takes their place.
  Lit any_of(const Lits& lits) {
    constexpr uint64_t kStepsPerClimb = 4;
    std::map<uint32_t, Lit> climbing;  // by the turn of the bag where each stands
    for (Lit lit : lits) climbing.emplace(turn_[var_of(lit)], lit);
    while (climbing.size() > 1) {
      meter_.tick(kStepsPerClimb);
      const auto [turn, lit] = *climbing.begin();
      climbing.erase(climbing.begin());
      const Var parent = tree_.parent[tree_.order[turn]];
      assert(parent != kNone);
      const auto [place, is_alone] = climbing.emplace(turn_[parent], lit);
      if (!is_alone) place->second = either(place->second, lit);
    }
    return climbing.begin()->second;
  }

  Lit either(Lit a, Lit b) {
    const auto [known, is_new] = gates_.emplace(std::minmax(a, b), literal(formula_.variables()));
    const Lit gate = known->second;
    if (!is_new) return gate;
    const bool is_hidden =
        formula_.roles[var_of(a)] == Role::kHidden || formula_.roles[var_of(b)] == Role::kHidden;
    formula_.roles.push_back(is_hidden ? Role::kHidden : Role::kDefined);
    formula_.meaning.resize(2 * formula_.variables());
    place_.push_back(std::max(place_[var_of(a)], place_[var_of(b)]));
    add({negate(a), gate});
    add({negate(b), gate});
    add({a, b, negate(gate)});
    return gate;
  }

  void add(Lits clause) { formula_.clauses.push_back(std::move(clause)); }

  Formula formula_;
  const Decomposition& tree_;
  Meter& meter_;
  std::vector<uint32_t> turn_;  // by vertex
  std::vector<Var> place_;  // the old variable that each is to follow, so that a gate follows its operands
  std::set<Lits> binaries_;
  std::set<Lits> replaced_;
  std::map<std::pair<Lit, Lit>, Lit> gates_;
};

constexpr size_t kLongestUncut = 4;  // literals; the gates of a shorter clause would tie as many together

Layout cut_along(Formula formula, const Decomposition& incidence, uint64_t steps, Meter& meter) {
  Formula cut = Cutter(std::move(formula), incidence, meter).run(kLongestUncut);
  propagate_units(cut, meter);
  merge_equivalent_literals(cut, meter);
  cut = cut.compacted();
  Decomposition decomposition = decompose(cut, kLongestUncut, steps, meter);
  return {std::move(cut), std::move(decomposition)};
}

}  // namespace

Layout lay_out(Formula formula, Cutting cutting, uint64_t steps, Meter& meter) {
  constexpr size_t kLongestClique = 200;  // with a longer clause, even building the primal graph takes long
  constexpr double kCheap = 1e5;          // a count of that cost is over before another decomposition is
  constexpr double kWorthCutting = 16;    // times less cost, since the gates make every step dearer
  size_t longest = 0;
  for (const Lits& clause : formula.clauses) longest = std::max(longest, clause.size());
  if (cutting == Cutting::kAlways || longest > kLongestClique)
    return cut_along(formula, decompose(formula, kLongestUncut, steps, meter), steps, meter);

  const Layout uncut{formula, decompose(formula, longest, steps, meter)};
  if (longest <= kLongestUncut || uncut.decomposition.cost < kCheap) return uncut;
  auto is_worth_it = [&](const Decomposition& other) {
    return kWorthCutting * other.cost < uncut.decomposition.cost;
  };
  const Decomposition incidence = decompose(formula, kLongestUncut, steps, meter);
  if (!is_worth_it(incidence)) return uncut;
  const Layout cut = cut_along(std::move(formula), incidence, steps, meter);
  return is_worth_it(cut.decomposition) ? cut : uncut;
}

}  // namespace kc
