// Propagation and search. The techniques are those of MiniSat (Eén and Sörensson), with Gent's circular
// search for a new watch, which N's long top clause needs.
#include "sat/solver.hpp"

#include <algorithm>

namespace kc {

Solver::Solver(Cnf cnf, size_t relevant, Meter& meter)
    : meter_(meter),
      watches_(2 * cnf.variables),
      truth_(2 * cnf.variables),
      phase_(cnf.variables),
      levels_(cnf.variables),
      reasons_(cnf.variables, kNone),
      order_(cnf.variables, relevant),
      seen_(cnf.variables) {
  for (Lits& clause : cnf.clauses) add(std::move(clause));
}

void Solver::favour(Lit lit, double activity) {
  phase_[var_of(lit)] = is_negated(lit);
  order_.bump(var_of(lit), activity);
}

void Solver::assign(Lit lit, Ref reason) {
  truth_[lit] = true;
  levels_[var_of(lit)] = depth();
  reasons_[var_of(lit)] = reason;
  trail_.push_back(lit);
}

void Solver::backtrack(size_t level) {
  if (level >= depth()) return;
  for (; trail_.size() > starts_[level]; trail_.pop_back()) {
    const Lit lit = trail_.back();
    truth_[lit] = false;
    phase_[var_of(lit)] = is_negated(lit);
    order_.insert(var_of(lit));
  }
  for (; !flips_.empty() && !is_true(clauses_[flips_.back()].lits[0]); flips_.pop_back())
    vacant_.push_back(flips_.back());
  starts_.resize(level);
  propagated_ = trail_.size();
}

Solver::Ref Solver::store(Lits lits, uint32_t glue) {
  if (vacant_.empty()) {
    vacant_.push_back(clauses_.size());
    clauses_.emplace_back();
  }
  const Ref ref = vacant_.back();
  vacant_.pop_back();
  clauses_[ref] = {std::move(lits), glue};
  return ref;
}

Solver::Ref Solver::attach(Lits lits, uint32_t glue) {
  const Lit first = lits[0], second = lits[1];
  const bool binary = lits.size() == 2;
  const Ref ref = store(std::move(lits), glue);
  watches_[first].push_back({second, ref, binary});
  watches_[second].push_back({first, ref, binary});
  return ref;
}

// Needs a clause without repeated literals that is either falsified or added at level 0.
void Solver::add(Lits clause) {
  meter_.tick(clause.size());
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
    std::stable_sort(clause.begin(), clause.end(), [&](Lit a, Lit b) { return level(a) > level(b); });
    const Lit last = clause[0];
    const bool asserting = level(clause[1]) < level(last);
    backtrack(level(clause[1]));
    const Ref ref = attach(std::move(clause), 0);
    asserting ? assign(last, ref) : learn(ref);
  }
}

// Returns a falsified clause, or kNone.
Solver::Ref Solver::propagate() {
  Ref conflict = kNone;
  size_t visits = 0;
  while (conflict == kNone && propagated_ < trail_.size()) {
    const Lit falsified = negate(trail_[propagated_++]);
    std::vector<Watch>& watches = watches_[falsified];
    visits += 1 + watches.size();
    auto kept = watches.begin(), next = kept;
    while (conflict == kNone && next != watches.end()) {
      Watch& watch = *kept++ = *next++;
      if (is_true(watch.blocker)) continue;
      if (!watch.binary) {
        Clause& clause = clauses_[watch.ref];
        Lits& lits = clause.lits;
        watch.blocker = lits[0] ^ lits[1] ^ falsified;
        if (is_true(watch.blocker)) continue;
        size_t at = clause.resume, left = lits.size() - 2;
        for (; left && is_false(lits[at]); --left)
          if (++at == lits.size()) at = 2;
        if (left) {
          clause.resume = at;
          lits[0] = watch.blocker;
          lits[1] = std::exchange(lits[at], falsified);
          watches_[lits[1]].push_back(*--kept);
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
  meter_.tick(visits);
  return conflict;
}

void Solver::replace_assumptions(const Lits& assumptions) {
  const auto differ =
      std::mismatch(assumptions_.begin(), assumptions_.end(), assumptions.begin(), assumptions.end());
  backtrack(differ.first - assumptions_.begin());
  assumptions_.erase(differ.first, assumptions_.end());
  assumptions_.insert(assumptions_.end(), differ.second, assumptions.end());
}

// Needs a trail no deeper than the assumptions. Leaves them all propagated, or else the core.
bool Solver::restore_assumptions() {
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

Lit Solver::next_decision() {
  if (trail_.size() == phase_.size()) return kNone;
  while (!is_free(order_.top())) order_.pop();
  return literal(order_.top(), phase_[order_.top()]);
}

Answer Solver::resume(const std::function<bool()>& suffices, uint64_t conflicts) {
  constexpr uint64_t kRestartUnit = 100;
  uint64_t run = 1, length = 1, since_restart = 0;  // the Luby sequence, by Knuth's reluctant doubling
  for (;;) {
    if ((refuted_ || depth() <= assumptions_.size()) && !restore_assumptions()) return Answer::kUnsat;
    if (const Ref conflict = propagate(); conflict != kNone) {
      learn(conflict);
      ++since_restart;
      if (conflicts-- == 0) return Answer::kUndecided;
    } else if (since_restart >= kRestartUnit * length) {
      // A restart stops at the last flipped literal: forgetting it could repeat models for ever.
      backtrack(
          std::max<size_t>(assumptions_.size(), flips_.empty() ? 0 : level(clauses_[flips_.back()].lits[0])));
      since_restart = 0;
      length = (run & -run) == length ? (++run, 1) : 2 * length;
    } else {
      if (learned_ > most_learned_) reduce();
      const Lit decision = next_decision();
      if (decision == kNone || (suffices && suffices())) return Answer::kSat;
      open_level();
      assign(decision, kNone);
    }
  }
}

}  // namespace kc
