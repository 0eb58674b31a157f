// Propagation, justification and search.
#include "cec/sat/solver.hpp"

#include <algorithm>

#include "base/restarts.hpp"

namespace kc::cec {

void CircuitSolver::backtrack(uint32_t level) {
  if (level >= depth()) return;
  for (size_t at = starts_[level]; at < trail_.size(); ++at) {
    const Lit lit = trail_[at];
    Variable& variable = variables_[var_of(lit)];
    values_[lit] = values_[negate(lit)] = 0;
    variable.phase = !is_negated(lit);
    if (variable.is_involved || variable.justifies != kNone) queue_.push(var_of(lit));
  }
  trail_.resize(starts_[level]);
  starts_.resize(level);
  propagated_ = trail_.size();
  justified_ = std::min(justified_, trail_.size());
}

// False at a conflict.
bool CircuitSolver::propagate() {
  while (propagated_ < trail_.size()) {
    const Lit falsified = negate(trail_[propagated_++]);
    const Variable& variable = variables_[var_of(falsified)];
    if (!variable.is_loaded && variable.distance <= max_distance_) load_gate(var_of(falsified));
    meter_.tick(2 + gate_clauses_[falsified].size() + watches_[falsified].size());
    if (!propagate_gates(falsified) || !propagate_learned(falsified)) return false;
  }
  return true;
}

inline bool CircuitSolver::propagate_gates(Lit falsified) {
  for (const auto& [a, b] : gate_clauses_[falsified]) {
    const int sum = values_[a] + values_[b];  // -1 if one is false and one is free, and -2 if both are false
    if (sum >= 0) continue;
    if (sum == -2) {
      conflict_literal_ = falsified;
      conflict_ = {a, b};
      return false;
    }
    if (is_free(a))
      assign(a, {falsified, b});
    else
      assign(b, {falsified, a});
  }
  return true;
}

// A learned clause implies nothing about a variable that this query has not touched. That one most
// likely lies outside its cone, and no answer needs a learned clause.
inline bool CircuitSolver::propagate_learned(Lit falsified) {
  std::vector<Watch>& watches = watches_[falsified];
  auto kept = watches.begin();
  auto next = watches.begin();
  bool is_consistent = true;
  while (is_consistent && next != watches.end()) {
    const Watch watch = *kept++ = *next++;
    if (is_true(watch.blocker)) continue;
    Lit* lits = literals(watch.clause);
    if (lits[0] == falsified) std::swap(lits[0], lits[1]);
    const Lit other = kept[-1].blocker = lits[0];
    if (is_true(other)) continue;
    Lit* end = lits + arena_[watch.clause + kSize];
    Lit* open = lits + 2;
    while (open != end && is_false(*open)) ++open;
    if (open != end) {
      std::swap(lits[1], *open);
      watches_[lits[1]].push_back(*--kept);
    } else if (is_false(other)) {
      conflict_literal_ = kFalseLit;
      conflict_ = {kNone, watch.clause};
      is_consistent = false;
    } else if (touched_.has(var_of(other))) {
      assign(other, {kNone, watch.clause});
    }
  }
  watches.erase(kept, next);
  return is_consistent;
}

// A literal that would help to justify the gate's value. kNone if its operands do so already, or it has none.
Lit CircuitSolver::justifier(Var gate) const {
  const Variable& variable = variables_[gate];
  const auto [a, b, c] = variable.operands;
  const int value = values_[literal(gate)];
  auto as_saved = [&](Lit lit) { return literal(var_of(lit), !variables_[var_of(lit)].phase); };
  if (value == 0 || variable.kind == Kind::kInput || !variable.is_loaded) return kNone;
  if (variable.kind == Kind::kAnd) {
    if (value > 0 || !is_free(a) || !is_free(b)) return kNone;
    return as_saved(a) == negate(a) && as_saved(b) == b ? negate(a) : negate(b);
  }
  if (!is_free(a) || (values_[b] == value && values_[c] == value)) return kNone;
  return as_saved(a);
}

void CircuitSolver::queue_justifiers() {
  for (; justified_ < trail_.size(); ++justified_) {
    const Var gate = var_of(trail_[justified_]);
    if (const Lit lit = justifier(gate); lit != kNone) {
      variables_[var_of(lit)].justifies = gate;
      queue_.push(var_of(lit));
    }
  }
}

// kNone once every assigned gate is justified. The queue may have lost some, so the whole trail is looked
// at before that is said. Level 0 holds at every point, and needs no justifying.
Lit CircuitSolver::next_decision() {
  justified_ = std::max<size_t>(justified_, starts_[0]);
  for (bool has_seen_all = false;; has_seen_all = true) {
    queue_justifiers();
    while (!queue_.empty()) {
      const Var var = queue_.pop();
      const Variable& variable = variables_[var];
      if (!is_free(literal(var))) continue;
      if (variable.is_involved) return literal(var, !variable.phase);
      if (const Lit lit = justifier(variable.justifies); lit != kNone) return lit;
    }
    if (has_seen_all) return kNone;
    justified_ = starts_[0];
    meter_.tick(trail_.size());
  }
}

// False if the assignment depends on a gate beyond the maximum distance.
bool CircuitSolver::keep_model() {
  model_.clear();
  for (size_t at = starts_[0]; at < trail_.size(); ++at) {
    const Variable& variable = variables_[var_of(trail_[at])];
    if (!variable.is_loaded) return false;
    if (variable.kind == Kind::kInput) model_.push_back(literal(variable.node, is_negated(trail_[at])));
  }
  return true;
}

// Each of the edges has a level of its own, even if it is true already.
SatResult CircuitSolver::solve(const Edges& edges, uint64_t steps) {
  assert(!edges.empty());
  backtrack(0);
  Lits assumptions;
  for (Edge edge : edges) assumptions.push_back(literal_for(edge));
  for (Lit lit : assumptions) variables_[var_of(lit)].distance = 0;
  const uint64_t last_step = meter_.steps() + steps;
  Restarts restarts;
  for (;;) {
    if (!propagate()) {
      assert(depth() > 0);  // gates alone contradict nothing
      learn();
      restarts.count_conflict();
    } else if (depth() < assumptions.size()) {
      const Lit lit = assumptions[depth()];
      if (is_false(lit)) {
        assert(
            !std::all_of(assumptions.begin(), assumptions.end(), [&](Lit a) { return holds_in_phases(a); }));
        return SatResult::kUnsat;
      }
      starts_.push_back(trail_.size());
      if (is_free(lit)) assign(lit, kNoReason);
    } else if (meter_.steps() > last_step) {
      return SatResult::kUndecided;
    } else if (restarts.is_due()) {
      restarts.advance();
      backtrack(0);
      if (learned_clauses_ > max_learned_) reduce();
    } else if (const Lit decision = next_decision(); decision != kNone) {
      starts_.push_back(trail_.size());
      assign(decision, kNoReason);
    } else {
      return keep_model() ? SatResult::kSat : SatResult::kUndecided;
    }
  }
}

}  // namespace kc::cec
