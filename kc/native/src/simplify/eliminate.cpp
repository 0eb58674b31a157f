// Bounded variable elimination, as in Eén and Biere's SatELite, of the variables that are not counted.
//
// Davis and Putnam's resolution quantifies a variable existentially, and so keeps the projection. A gate that
// nothing uses has no resolvents at all, and so a whole circuit can fall away from its outputs down.
#include <algorithm>
#include <queue>

#include "simplify/simplify.hpp"

namespace kc {
namespace {

class Eliminator {
 public:
  Eliminator(Formula& formula, bool may_resolve, Meter& meter)
      : formula_(formula),
        may_resolve_(may_resolve),
        meter_(meter),
        occurrences_(formula.occurrences()),
        is_removed_(formula.clauses.size()),
        is_queued_(formula.variables()),
        neighbours_(formula.variables()),
        seen_(formula.variables()) {}

  void run(uint64_t steps) {
    const uint64_t last_step = meter_.steps() + steps;
    for (Var var = 0; var < formula_.variables(); ++var) enqueue(var);
    while (!queue_.empty() && meter_.steps() < last_step) {
      const Var var = queue_.top().second;
      queue_.pop();
      is_queued_[var] = false;
      try_to_eliminate(var);
    }
    std::vector<Lits> kept;
    for (uint32_t index = 0; index < is_removed_.size(); ++index)
      if (!is_removed_[index]) kept.push_back(std::move(formula_.clauses[index]));
    formula_.clauses = std::move(kept);
  }

 private:
  // The fewest pairs of clauses first, and of those the latest variable, which is nearest the outputs.
  void enqueue(Var var) {
    const Role role = formula_.roles[var];
    if (is_queued_[var] || role == Role::kCounted || role == Role::kRemoved) return;
    is_queued_[var] = true;
    const int64_t pairs = live(literal(var)).size() * live(literal(var, true)).size();
    queue_.emplace(-pairs, var);
  }

  const std::vector<uint32_t>& live(Lit lit) {
    std::vector<uint32_t>& list = occurrences_[lit];
    meter_.tick(1 + list.size());
    list.erase(std::remove_if(list.begin(), list.end(), [&](uint32_t index) { return is_removed_[index]; }),
               list.end());
    return list;
  }

  void try_to_eliminate(Var var) {
    constexpr size_t kMaxPairs = 2000;  // with more, the resolvents are hardly ever few enough
    const std::vector<uint32_t> positive = live(literal(var));
    const std::vector<uint32_t> negative = live(literal(var, true));
    if (positive.size() * negative.size() > kMaxPairs) return;
    const size_t limit = may_resolve_ ? positive.size() + negative.size() : 0;
    std::vector<Lits> resolvents;
    for (uint32_t a : positive)
      for (uint32_t b : negative) {
        meter_.tick(formula_.clauses[a].size() + formula_.clauses[b].size());
        if (resolves_to_tautology(formula_.clauses[a], formula_.clauses[b], var)) continue;
        add_unless_subsumed(resolvent(formula_.clauses[a], formula_.clauses[b], var), resolvents);
        if (resolvents.size() > limit) return;
      }
    if (!resolvents.empty() && adds_edges(var, resolvents)) return;

    formula_.roles[var] = Role::kRemoved;
    for (Lits& clause : resolvents) add(std::move(clause));
    for (const auto* side : {&positive, &negative})
      for (uint32_t index : *side) is_removed_[index] = true;
    for (const auto* side : {&positive, &negative})
      for (uint32_t index : *side)
        for (Lit lit : formula_.clauses[index]) enqueue(var_of(lit));
  }

  static Lits resolvent(const Lits& a, const Lits& b, Var pivot) {
    Lits both;
    std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
    both.erase(std::remove_if(both.begin(), both.end(), [&](Lit lit) { return var_of(lit) == pivot; }),
               both.end());
    return both;
  }

  void add_unless_subsumed(Lits clause, std::vector<Lits>& clauses) {
    meter_.tick(clauses.size());
    auto subsumes = [](const Lits& a, const Lits& b) {
      return std::includes(b.begin(), b.end(), a.begin(), a.end());
    };
    for (const Lits& other : clauses)
      if (subsumes(other, clause)) return;
    auto is_subsumed = [&](const Lits& other) { return subsumes(clause, other); };
    clauses.erase(std::remove_if(clauses.begin(), clauses.end(), is_subsumed), clauses.end());
    clauses.push_back(std::move(clause));
  }

  // Whether more pairs of variables would share a clause than do now. Each can widen the decomposition.
  bool adds_edges(Var var, const std::vector<Lits>& resolvents) {
    std::vector<Var> around;
    neighbours_.clear();
    for (Lit own : {literal(var), literal(var, true)})
      for (uint32_t index : occurrences_[own])
        for (Lit lit : formula_.clauses[index])
          if (var_of(lit) != var && neighbours_.insert(var_of(lit))) around.push_back(var_of(lit));
    size_t ends = 0;  // of the new edges
    for (Var neighbour : around) {
      seen_.clear();
      for (Lit own : {literal(neighbour), literal(neighbour, true)})
        for (uint32_t index : live(own)) {
          meter_.tick(formula_.clauses[index].size());
          for (Lit lit : formula_.clauses[index]) seen_.insert(var_of(lit));
        }
      auto is_neighbour = [&](Lit lit) { return var_of(lit) == neighbour; };
      for (const Lits& clause : resolvents)
        if (std::any_of(clause.begin(), clause.end(), is_neighbour))
          for (Lit lit : clause) ends += seen_.insert(var_of(lit));
    }
    return ends / 2 > around.size();
  }

  void add(Lits clause) {
    for (Lit lit : clause) occurrences_[lit].push_back(formula_.clauses.size());
    formula_.clauses.push_back(std::move(clause));
    is_removed_.push_back(false);
  }

  Formula& formula_;
  bool may_resolve_;
  Meter& meter_;
  Occurrences occurrences_;  // by literal; it may list removed clauses
  std::vector<bool> is_removed_;
  std::vector<bool> is_queued_;
  std::priority_queue<std::pair<int64_t, Var>> queue_;
  Marks neighbours_;
  Marks seen_;
};

}  // namespace

void eliminate(Formula& formula, uint64_t steps, Meter& meter) {
  if (formula.is_refuted()) return;
  Eliminator(formula, /*may_resolve=*/true, meter).run(steps);
  propagate_units(formula, meter);
}

void eliminate_unused(Formula& formula, uint64_t steps, Meter& meter) {
  Eliminator(formula, /*may_resolve=*/false, meter).run(steps);
}

}  // namespace kc
