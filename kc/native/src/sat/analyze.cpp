// Everything that walks the implication graph: learning, cores and flips. Also the deletion of clauses.
#include <algorithm>

#include "sat/solver.hpp"

namespace kc {

// Needs a falsified clause with a literal on the current level. Learns the clause of the first unique
// implication point, jumps back to where that is unit, and assigns its literal.
void Solver::learn(Ref conflict) {
  assert(depth() > 0);
  ++conflicts_;
  Lits learned{kNone};  // the first place is for the asserted literal
  seen_.clear();
  size_t open = 0;  // literals of the current level that are not yet resolved away
  size_t at = trail_.size();
  for (Ref reason = conflict;; reason = reasons_[var_of(trail_[at])]) {
    assert(reason != kNone);
    clauses_[reason].used = true;
    meter_->tick(clauses_[reason].lits.size());
    for (Lit lit : clauses_[reason].lits) {
      if (level(lit) == 0 || !seen_.insert(var_of(lit))) continue;
      assert(is_false(lit));
      heap_.bump(var_of(lit));
      if (level(lit) == depth())
        ++open;
      else
        learned.push_back(lit);
    }
    assert(open > 0);
    --at;
    while (!seen_.has(var_of(trail_[at]))) --at;
    if (--open == 0) break;
  }
  const Lit asserted = negate(trail_[at]);
  learned[0] = asserted;
  heap_.decay();
  minimize(learned);

  std::sort(learned.begin() + 1, learned.end(),
            [&](Lit a, Lit b) { return std::pair(level(a), a) > std::pair(level(b), b); });
  if (learned.size() == 1) {
    backtrack(0);
    assign(asserted, kNone);
    return;
  }
  uint32_t glue = 1;
  for (size_t i = 1; i < learned.size(); ++i) glue += level(learned[i]) != level(learned[i - 1]);
  if (glue > kKeptGlue) ++deletable_;
  backtrack(level(learned[1]));
  assign(asserted, attach(std::move(learned), glue));
}

// Sörensson and Biere's local minimisation: drops each literal whose reason lies wholly within the clause,
// which `seen_` marks.
void Solver::minimize(Lits& learned) {
  auto implied = [&](Lit lit) {
    const Ref reason = reasons_[var_of(lit)];
    if (reason == kNone) return false;
    const Lits& lits = clauses_[reason].lits;
    return std::all_of(lits.begin(), lits.end(),
                       [&](Lit other) { return seen_.has(var_of(other)) || !level(other); });
  };
  learned.erase(std::remove_if(learned.begin() + 1, learned.end(), implied), learned.end());
}

// Resolves until only assumptions are left. Needs a trail whose decisions are all assumptions.
void Solver::find_core(const Lits& falsified) {
  assert(depth() <= assumptions_.size());
  std::vector<Var> reached;
  seen_.clear();
  auto reach = [&](const Lits& lits) {
    for (Lit lit : lits)
      if (level(lit) && seen_.insert(var_of(lit))) reached.push_back(var_of(lit));
  };
  reach(falsified);
  for (size_t i = 0; i < reached.size(); ++i) {
    const Var var = reached[i];
    if (reasons_[var] == kNone)
      core_.push_back(literal(var, !is_true(literal(var))));
    else
      reach(clauses_[reasons_[var]].lits);
  }
  meter_->tick(reached.size());
  std::sort(core_.begin(), core_.end(), [&](Lit a, Lit b) { return level(a) < level(b); });
}

// Walks the trail backwards, and resolves until it meets a decision.
bool Solver::flip(const Lits& clause) {
  assert(std::all_of(clause.begin(), clause.end(), [&](Lit lit) { return is_false(lit); }));
  seen_.clear();
  for (Lit lit : clause) seen_.insert(var_of(lit));
  size_t at = trail_.size();
  for (;;) {
    if (at == 0) return false;
    --at;
    if (level(trail_[at]) <= assumptions_.size()) return false;
    const Var var = var_of(trail_[at]);
    if (!seen_.has(var)) continue;
    if (reasons_[var] == kNone) break;
    for (Lit lit : clauses_[reasons_[var]].lits) seen_.insert(var_of(lit));
  }
  const Lit flipped = negate(trail_[at]);
  Lits reason{flipped};
  while (at--)
    if (seen_.has(var_of(trail_[at]))) reason.push_back(negate(trail_[at]));
  // One level back, though the reason may be unit lower down: a jump would forget the flips between.
  backtrack(level(flipped) - 1);
  flips_.push_back(store(std::move(reason), 0));
  assign(flipped, flips_.back());
  return true;
}

// Deletes the less useful half of the learned clauses. Original and blocking clauses have no glue, and stay.
void Solver::reduce() {
  std::vector<Ref> candidates;
  for (Ref ref = 0; ref < clauses_.size(); ++ref) {
    const Clause& clause = clauses_[ref];
    auto implies = [&](Lit lit) { return is_true(lit) && reasons_[var_of(lit)] == ref; };
    if (clause.glue <= kKeptGlue) continue;
    if (!implies(clause.lits[0]) && !implies(clause.lits[1])) candidates.push_back(ref);
  }
  auto worth = [&](Ref ref) { return std::pair(clauses_[ref].used, -int64_t{clauses_[ref].glue}); };
  std::stable_sort(candidates.begin(), candidates.end(), [&](Ref a, Ref b) { return worth(a) < worth(b); });
  for (Ref ref : candidates) clauses_[ref].used = false;
  candidates.resize(candidates.size() / 2);
  for (Ref ref : candidates) clauses_[ref] = {};
  auto deleted = [&](Watch watch) { return clauses_[watch.ref].lits.empty(); };
  for (auto& watches : watches_)
    watches.erase(std::remove_if(watches.begin(), watches.end(), deleted), watches.end());
  free_refs_.insert(free_refs_.end(), candidates.begin(), candidates.end());
  assert(deletable_ >= candidates.size());
  deletable_ -= candidates.size();
  max_deletable_ = std::max(max_deletable_, deletable_) + kLearnedLimitGrowth;
  meter_->tick(clauses_.size());
}

}  // namespace kc
