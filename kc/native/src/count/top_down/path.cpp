#include "count/top_down/path.hpp"

namespace kc {

Path::Path(const ClauseStore& store, Meter& meter)
    : store_(store),
      meter_(&meter),
      solver_(store.formula().cnf(), 0, meter),
      holds_(2 * store.variables()),
      is_dropped_(store.variables()) {
  for (Var var = 0; var < store.variables(); ++var) holds_[literal(var, true)] = true;
}

void Path::use(Meter& meter) {
  meter_ = &meter;
  solver_.use(meter);
}

Answer Path::start(const Lits& decisions, uint64_t last_step) {
  assert(undo_marks_.empty());
  for (Var var : dropped_) is_dropped_[var] = false;
  dropped_.clear();
  solver_.keep_assumptions(0);
  for (Lit lit : decisions) solver_.push_assumption(lit);
  const std::vector<Var> all = indices(store_.variables());
  const Answer answer = solve({all.data(), all.data() + all.size()}, last_step);
  if (answer == Answer::kSat) adopt_trail(0);
  flips_.clear();
  solver_.keep_assumptions(decisions.size());
  return answer;
}

Answer Path::push(Lit decision, Span component, uint64_t last_step) {
  // Repairs ignore the activities, so after a few the solver's own order takes over.
  constexpr uint64_t kRepairConflicts = 5;
  undo_marks_.push_back({flips_.size(), dropped_.size()});
  solver_.push_assumption(decision);
  checked_at_conflicts_ = Solver::kNoLimit;
  Answer answer = solver_.search([this] { return next_repair(); }, kRepairConflicts);
  if (answer == Answer::kUndecided) answer = solve(component, last_step);
  if (answer == Answer::kSat) adopt_trail(solver_.start_of(solver_.assumptions()));
  solver_.keep_assumptions(solver_.assumptions());
  return answer;
}

void Path::pop() {
  const UndoMark back = undo_marks_.back();
  undo_marks_.pop_back();
  for (size_t at = back.flips; at < flips_.size(); ++at) flip(negate(flips_[at]));
  flips_.resize(back.flips);
  for (size_t at = back.dropped; at < dropped_.size(); ++at) is_dropped_[dropped_[at]] = false;
  dropped_.resize(back.dropped);
  solver_.keep_assumptions(solver_.assumptions() - 1);
}

void Path::drop(Var var) {
  assert(!is_dropped_[var] && store_.role(var) != Role::kCounted);
  is_dropped_[var] = true;
  dropped_.push_back(var);
}

Answer Path::solve(Span scope, uint64_t last_step) {
  constexpr uint64_t kConflicts = 5000;  // between looks at the meter
  meter_->tick(scope.size());
  solver_.keep_assumptions(solver_.assumptions());
  solver_.set_scope(scope.begin(), scope.end());
  for (Var var : scope) solver_.set_phase(in_model(var));
  Answer answer;
  do {
    answer = solver_.search([this] { return solver_.next_decision(); }, kConflicts);
  } while (answer == Answer::kUndecided && meter_->steps() < last_step);
  solver_.set_scope(nullptr, nullptr);  // an empty heap costs nothing to keep up
  return answer;
}

// A literal for a clause that fails when the trail is laid over the model. kNone if there is no such clause.
Lit Path::next_repair() {
  if (checked_at_conflicts_ != solver_.conflicts()) {  // the trail is new
    checked_at_conflicts_ = solver_.conflicts();
    checked_ = solver_.start_of(solver_.assumptions());
    checked_occurrences_ = 0;
  }
  const Lits& trail = solver_.trail();
  for (; checked_ < trail.size(); ++checked_) {
    const Lit lit = trail[checked_];
    if (holds_[lit] || is_dropped_[var_of(lit)]) continue;
    const std::vector<uint32_t>& occurrences = store_.occurrences(negate(lit));
    if (checked_occurrences_ == 0) meter_->tick(occurrences.size());
    while (checked_occurrences_ < occurrences.size()) {
      const Lit repair = repair_of(occurrences[checked_occurrences_++]);
      if (repair != kNone) return repair;
    }
    checked_occurrences_ = 0;
  }
  return kNone;
}

// The free literal that can break the fewest other clauses. kNone if the clause holds, or is dropped.
Lit Path::repair_of(uint32_t clause) const {
  for (Lit lit : store_.clause(clause)) {
    if (solver_.is_true(lit) || is_dropped_[var_of(lit)]) return kNone;
    if (holds_[lit] && !solver_.is_false(lit)) return kNone;
  }
  Lit best = kNone;
  for (Lit lit : store_.clause(clause)) {
    if (solver_.is_false(lit)) continue;
    if (best == kNone || store_.occurrences(negate(lit)).size() < store_.occurrences(negate(best)).size())
      best = lit;
  }
  assert(best != kNone);
  return best;
}

void Path::adopt_trail(size_t from) {
  const Lits& trail = solver_.trail();
  for (size_t at = from; at < trail.size(); ++at) {
    if (holds_[trail[at]]) continue;
    flip(trail[at]);
    flips_.push_back(trail[at]);
  }
}

void Path::flip(Lit lit) {
  holds_[lit] = true;
  holds_[negate(lit)] = false;
}

}  // namespace kc
