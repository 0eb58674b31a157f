#include "count/decomposed_cnf.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "simplify/simplify.hpp"

namespace kc {
namespace {

// Rewrites the long clauses along a decomposition.
class ClauseSplitter {
 public:
  ClauseSplitter(Formula formula, const Decomposition& tree, Meter& meter)
      : formula_(std::move(formula)),
        tree_(tree),
        meter_(meter),
        position_(tree.order.size()),
        place_(indices(formula_.variables())) {
    for (uint32_t at = 0; at < position_.size(); ++at) position_[tree.order[at]] = at;
    for (const Lits& clause : formula_.clauses)
      if (clause.size() == 2) binaries_.insert(clause);
  }

  Formula run(size_t longest) && {
    std::vector<Lits> unsplit = std::exchange(formula_.clauses, {});
    for (const Lits& clause : unsplit)
      if (clause.size() > longest) split(clause);
    for (Lits& clause : unsplit)
      if (clause.size() <= longest && !replaced_.count(clause)) formula_.clauses.push_back(std::move(clause));
    std::vector<Var> order = indices(formula_.variables());
    std::stable_sort(order.begin(), order.end(), [&](Var a, Var b) { return place_[a] < place_[b]; });
    return formula_.renumbered(order);
  }

 private:
  // If the clause is that of an AND gate, the gate's binary clauses go too. They would connect it to every
  // operand.
  void split(Lits clause) {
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

  // The literals move up the tree, the lowest first. Where two meet, a gate takes their place.
  Lit any_of(const Lits& lits) {
    constexpr uint64_t kStepsPerLevel = 4;
    std::map<uint32_t, Lit> pending;  // by the position of its bag in the elimination order
    for (Lit lit : lits) pending.emplace(position_[var_of(lit)], lit);
    while (pending.size() > 1) {
      meter_.tick(kStepsPerLevel);
      const auto [position, lit] = *pending.begin();
      pending.erase(pending.begin());
      const Var parent = tree_.parent[tree_.order[position]];
      assert(parent != kNone);
      const auto [place, is_alone] = pending.emplace(position_[parent], lit);
      if (!is_alone) place->second = either(place->second, lit);
    }
    return pending.begin()->second;
  }

  Lit either(Lit a, Lit b) {
    const auto [known, is_new] = gates_.emplace(std::minmax(a, b), literal(formula_.variables()));
    const Lit gate = known->second;
    if (!is_new) return gate;
    const bool is_hidden =
        formula_.roles[var_of(a)] == Role::kHidden || formula_.roles[var_of(b)] == Role::kHidden;
    formula_.roles.push_back(is_hidden ? Role::kHidden : Role::kDefined);
    formula_.originals.resize(2 * formula_.variables());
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
  std::vector<uint32_t> position_;  // by vertex
  std::vector<Var> place_;  // the old variable that each is to follow, so that a gate follows its operands
  std::set<Lits> binaries_;
  std::set<Lits> replaced_;
  std::map<std::pair<Lit, Lit>, Lit> gates_;
};

constexpr size_t kMaxUnsplitLength =
    4;  // literals; the gates of a shorter clause would connect as many variables

DecomposedCnf split_along(Formula formula, const Decomposition& incidence, uint64_t steps, Meter& meter) {
  Formula split = ClauseSplitter(std::move(formula), incidence, meter).run(kMaxUnsplitLength);
  propagate_units(split, meter);
  merge_equivalent_literals(split, meter);
  split = split.compacted();
  Decomposition decomposition = decompose(split, kMaxUnsplitLength, steps, meter);
  return {std::move(split), std::move(decomposition)};
}

}  // namespace

DecomposedCnf decompose_cnf(Formula formula, Splitting splitting, uint64_t steps, Meter& meter) {
  constexpr size_t kMaxCliqueLength = 200;  // with a longer clause, even building the primal graph takes long
  constexpr double kCheap = 1e5;            // a count of that cost is over before another decomposition is
  constexpr double kMinCostRatio = 16;      // times less cost, since the gates make every step slower
  size_t longest = 0;
  for (const Lits& clause : formula.clauses) longest = std::max(longest, clause.size());
  if (splitting == Splitting::kAlways || longest > kMaxCliqueLength)
    return split_along(formula, decompose(formula, kMaxUnsplitLength, steps, meter), steps, meter);

  const DecomposedCnf unsplit{formula, decompose(formula, longest, steps, meter)};
  if (longest <= kMaxUnsplitLength || unsplit.decomposition.cost < kCheap) return unsplit;
  auto is_worth_it = [&](const Decomposition& other) {
    return kMinCostRatio * other.cost < unsplit.decomposition.cost;
  };
  const Decomposition incidence = decompose(formula, kMaxUnsplitLength, steps, meter);
  if (!is_worth_it(incidence)) return unsplit;
  const DecomposedCnf split = split_along(std::move(formula), incidence, steps, meter);
  return is_worth_it(split.decomposition) ? split : unsplit;
}

}  // namespace kc
