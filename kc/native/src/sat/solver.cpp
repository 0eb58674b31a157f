// Propagation and search. The techniques are those of MiniSat (Eén and Sörensson), with Gent's circular
// search for a new watch, which N's long top clause needs.
#include "sat/solver.hpp"

#include <algorithm>

#include "base/restarts.hpp"

namespace kc {

Solver::Solver(Cnf cnf, size_t relevant, Meter& meter)
    : meter_(&meter),
      watches_(2 * cnf.variables),
      truth_(2 * cnf.variables),
      phase_(cnf.variables),
      levels_(cnf.variables),
      reasons_(cnf.variables, kNone),
      heap_(cnf.variables, relevant),
      seen_(cnf.variables) {
  for (Lits& clause : cnf.clauses) add(std::move(clause));
}

void Solver::favour(Lit lit, double activity) {
  set_phase(lit);
  heap_.bump(var_of(lit), activity);
}

void Solver::assign(Lit lit, Ref reason) {
  assert(is_free(var_of(lit)));
  truth_[lit] = true;
  levels_[var_of(lit)] = depth();
  reasons_[var_of(lit)] = reason;
  trail_.push_back(lit);
}

void Solver::backtrack(size_t level) {
  if (level >= depth()) return;
  while (trail_.size() > starts_[level]) {
    const Lit lit = trail_.back();
    trail_.pop_back();
    truth_[lit] = false;
    phase_[var_of(lit)] = is_negated(lit);  // Pipatsrisawat and Darwiche's phase saving
    heap_.insert(var_of(lit));
  }
  while (!flips_.empty() && !is_true(clauses_[flips_.back()].lits[0])) {
    free_refs_.push_back(flips_.back());
    flips_.pop_back();
  }
  starts_.resize(level);
  propagated_ = trail_.size();
}

Solver::Ref Solver::store(Lits lits, uint32_t glue) {
  if (free_refs_.empty()) {
    free_refs_.push_back(clauses_.size());
    clauses_.emplace_back();
  }
  const Ref ref = free_refs_.back();
  free_refs_.pop_back();
  clauses_[ref] = {std::move(lits), glue};
  return ref;
}

Solver::Ref Solver::attach(Lits lits, uint32_t glue) {
  assert(lits.size() >= 2);
  const Lit first = lits[0];
  const Lit second = lits[1];
  const bool binary = lits.size() == 2;
  const Ref ref = store(std::move(lits), glue);
  watches_[first].push_back({second, ref, binary});
  watches_[second].push_back({first, ref, binary});
  return ref;
}

// Needs a clause without repeated literals that is either falsified or added at level 0.
void Solver::add(Lits clause) {
  meter_->tick(clause.size());
  auto settled = [&](Lit lit) { return !is_free(var_of(lit)) && level(lit) == 0; };
  if (std::any_of(clause.begin(), clause.end(), [&](Lit lit) { return settled(lit) && is_true(lit); }))
    return;
  clause.erase(std::remove_if(clause.begin(), clause.end(), settled), clause.end());
  if (clause.empty()) {
    refuted_ = true;
  } else if (clause.size() == 1) {
    backtrack(0);
    assign(clause[0], kNone);
  } else if (depth() == 0) {
    attach(std::move(clause), 0);
  } else {
    assert(std::all_of(clause.begin(), clause.end(), [&](Lit lit) { return is_false(lit); }));
    std::stable_sort(clause.begin(), clause.end(), [&](Lit a, Lit b) { return level(a) > level(b); });
    const Lit last = clause[0];
    const bool asserting = level(clause[1]) < level(last);
    backtrack(level(clause[1]));
    const Ref ref = attach(std::move(clause), 0);
    if (asserting)
      assign(last, ref);
    else
      learn(ref);
  }
}

// Watches another literal in place of `falsified`, unless all are false. The search goes round the clause
// from where it ended last time.
inline bool Solver::find_watch(Clause& clause, Lit other, Lit falsified) {
  Lits& lits = clause.lits;
  size_t at = clause.resume;
  for (size_t left = lits.size() - 2; left > 0; --left) {
    if (!is_false(lits[at])) {
      clause.resume = at;
      lits[0] = other;
      lits[1] = lits[at];
      lits[at] = falsified;
      return true;
    }
    if (++at == lits.size()) at = 2;
  }
  return false;
}

// Unit propagation with two watched literals. Returns a falsified clause, or kNone.
Solver::Ref Solver::propagate() {
  Ref conflict = kNone;
  size_t visits = 0;
  while (conflict == kNone && propagated_ < trail_.size()) {
    const Lit falsified = negate(trail_[propagated_++]);
    std::vector<Watch>& watches = watches_[falsified];
    visits += 1 + watches.size();
    auto kept = watches.begin();  // the watches that stay are moved up to here
    auto next = watches.begin();
    while (conflict == kNone && next != watches.end()) {
      Watch& watch = *kept++;
      watch = *next++;
      if (is_true(watch.blocker)) continue;
      if (!watch.binary) {
        Clause& clause = clauses_[watch.ref];
        // One of the two watched literals is `falsified`, which cancels in the XOR and leaves the other.
        // This is CaDiCaL's way to spare a branch that cannot be predicted.
        assert(clause.lits[0] == falsified || clause.lits[1] == falsified);
        watch.blocker = clause.lits[0] ^ clause.lits[1] ^ falsified;
        if (is_true(watch.blocker)) continue;
        if (find_watch(clause, watch.blocker, falsified)) {
          watches_[clause.lits[1]].push_back(watch);
          --kept;
          continue;
        }
      }
      if (is_false(watch.blocker))
        conflict = watch.ref;
      else
        assign(watch.blocker, watch.ref);
    }
    watches.erase(kept, next);
  }
  meter_->tick(visits);
  return conflict;
}

void Solver::replace_assumptions(const Lits& assumptions) {
  const auto [old_rest, new_rest] =
      std::mismatch(assumptions_.begin(), assumptions_.end(), assumptions.begin(), assumptions.end());
  backtrack(old_rest - assumptions_.begin());
  assumptions_.erase(old_rest, assumptions_.end());
  assumptions_.insert(assumptions_.end(), new_rest, assumptions.end());
}

// Needs a trail no deeper than the assumptions. Leaves them all propagated, or else the core.
bool Solver::restore_assumptions() {
  assert(refuted_ || depth() <= assumptions_.size());
  core_.clear();
  while (!refuted_) {
    if (const Ref conflict = propagate(); conflict != kNone) {
      refuted_ = depth() == 0;
      if (refuted_) break;
      find_core(clauses_[conflict].lits);
      backtrack(depth() - 1);
      break;
    }
    if (depth() == assumptions_.size()) return true;
    const Lit lit = assumptions_[depth()];
    if (is_false(lit)) {
      find_core({lit});
      core_.push_back(lit);
      break;
    }
    open_level();
    if (!is_true(lit)) assign(lit, kNone);
  }
  return false;
}

bool Solver::assume(const Lits& assumptions) {
  replace_assumptions(assumptions);
  return restore_assumptions();
}

Answer Solver::solve(const Lits& assumptions, uint64_t conflicts) {
  replace_assumptions(assumptions);
  return resume({}, conflicts);
}

// Stops at the last flipped literal: forgetting that could repeat models for ever.
void Solver::restart() {
  const size_t last_flip = flips_.empty() ? 0 : level(clauses_[flips_.back()].lits[0]);
  backtrack(std::max(assumptions_.size(), last_flip));
}

Lit Solver::next_decision() {
  assert(propagated_ == trail_.size());
  if (trail_.size() == phase_.size()) return kNone;
  while (!heap_.empty() && !is_free(heap_.top())) heap_.pop();
  return heap_.empty() ? kNone : literal(heap_.top(), phase_[heap_.top()]);
}

void Solver::keep_assumptions(size_t count) {
  assert(count <= assumptions_.size());
  assumptions_.resize(count);
  backtrack(count);
}

// The CDCL loop. If it `finds_core`, a conflict among the assumptions ends it, and is not learned from.
template <class Decide>
Answer Solver::run(Decide&& decide, bool finds_core, uint64_t conflicts) {
  Restarts restarts;
  if (finds_core) core_.clear();
  while (!refuted_) {
    if (finds_core && depth() <= assumptions_.size() && !restore_assumptions()) break;
    if (const Ref conflict = propagate(); conflict != kNone) {
      refuted_ = depth() == 0;
      if (refuted_) break;
      learn(conflict);
      restarts.count_conflict();
      if (conflicts-- == 0) return Answer::kUndecided;
    } else if (depth() < assumptions_.size()) {
      const Lit lit = assumptions_[depth()];
      if (is_false(lit)) break;
      open_level();
      if (!is_true(lit)) assign(lit, kNone);
    } else if (restarts.is_due()) {
      restart();
      restarts.advance();
    } else {
      // Only here, where every assumption stands, are the reasons of all that they imply safe from deletion.
      if (deletable_ > max_deletable_) reduce();
      const Lit decision = decide();
      if (decision == kNone) return Answer::kSat;
      open_level();
      assign(decision, kNone);
    }
  }
  return Answer::kUnsat;
}

Answer Solver::resume(const std::function<bool()>& suffices, uint64_t conflicts) {
  auto decide = [&] {
    const Lit decision = next_decision();
    return decision != kNone && suffices && suffices() ? kNone : decision;
  };
  return run(decide, /*finds_core=*/true, conflicts);
}

Answer Solver::search(const std::function<Lit()>& decide, uint64_t conflicts) {
  assert(flips_.empty());
  return run([&] { return decide ? decide() : kNone; }, /*finds_core=*/false, conflicts);
}

}  // namespace kc
