// Conflict analysis, and the reduction of the learned clauses.
#include <algorithm>

#include "cec/sat/solver.hpp"

namespace kc::cec {
namespace {

constexpr double kDecay = 0.95;        // of the scores at each conflict, as in MiniSat
constexpr double kMaxBump = 1e100;     // far below where a double overflows
constexpr int kMaxMinimizeDepth = 30;  // reasons that minimising follows; longer chains seldom succeed
constexpr uint32_t kKeptGlue = 2;      // Audemard and Simon's: such clauses are never deleted
constexpr size_t kClausesBetweenReductions = 2000;  // as in Glucose
constexpr size_t kLearnedLimitGrowth = 100;         // clauses, at each reduction, so that every search ends

}  // namespace

// Whether `visit` says yes to each literal. Those of a learned clause include the one that it implied.
template <class Visit>
bool CircuitSolver::all_of_reason(Reason reason, Visit&& visit) {
  if (!reason.is_learned()) return visit(reason.first) && visit(reason.second);
  const Lit* lits = literals(reason.second);
  return std::all_of(lits, lits + arena_[reason.second + kSize], visit);
}

void CircuitSolver::bump(Var var) {
  variables_[var].is_involved = true;
  queue_.set_score(var, queue_.score(var) + bump_);
}

// Learns the clause of the first unique implication point, jumps back, and assigns its literal.
void CircuitSolver::learn() {
  constexpr uint64_t kStepsPerLiteral = 4;  // for its bump, its minimising and its place in the queue
  ++conflicts_;
  seen_.clear();
  not_redundant_.clear();
  learned_.assign(1, kNone);
  size_t unresolved = 0;  // literals of the current level
  size_t visited = 0;
  auto visit = [&](Lit lit) {
    if (level(lit) == 0 || !seen_.insert(var_of(lit))) return true;
    assert(is_false(lit));
    ++visited;
    bump(var_of(lit));
    if (level(lit) == depth())
      ++unresolved;
    else
      learned_.push_back(lit);
    return true;
  };
  visit(conflict_literal_);
  auto newest = trail_.rbegin();
  for (Reason reason = conflict_;; reason = assignments_[var_of(*newest++)].reason) {
    if (reason.is_learned()) arena_[reason.second + kLastUse] = conflicts_;
    all_of_reason(reason, visit);
    newest = std::find_if(newest, trail_.rend(), [&](Lit lit) { return seen_.has(var_of(lit)); });
    assert(unresolved > 0);
    if (--unresolved == 0) break;
  }
  learned_[0] = negate(*newest);
  meter_.tick(kStepsPerLiteral * visited);

  glue_of_learned();  // for the levels that it marks
  const auto rest = learned_.begin() + 1;
  learned_.erase(std::remove_if(rest, learned_.end(), [&](Lit lit) { return is_redundant(lit, 0); }),
                 learned_.end());
  assert(std::any_of(learned_.begin(), learned_.end(), [&](Lit lit) { return holds_in_phases(lit); }));
  bump_ /= kDecay;
  if (bump_ > kMaxBump) {
    queue_.scale(1 / kMaxBump);
    bump_ /= kMaxBump;
  }
  if (learned_.size() == 1) {
    backtrack(0);
    assign(learned_[0], kNoReason);
    return;
  }
  std::iter_swap(rest,
                 std::max_element(rest, learned_.end(), [&](Lit a, Lit b) { return level(a) < level(b); }));
  const uint32_t clause = arena_.size();
  arena_.insert(arena_.end(), {uint32_t(learned_.size()), glue_of_learned(), conflicts_});
  arena_.insert(arena_.end(), learned_.begin(), learned_.end());
  watch(clause);
  backtrack(level(learned_[1]));
  assign(learned_[0], {kNone, clause});
}

// Sörensson and Biere's recursive minimisation: whether the rest of the learned clause implies the literal.
// `seen_` marks what is known to be implied, and `not_redundant_` what is known not to be.
bool CircuitSolver::is_redundant(Lit lit, int depth) {
  const Var var = var_of(lit);
  if (level(lit) == 0 || (depth > 0 && seen_.has(var))) return true;
  const Reason reason = assignments_[var].reason;
  const bool is_decision = reason.first == kFalseLit && reason.second == kFalseLit;
  if (is_decision || not_redundant_.has(var) || depth > kMaxMinimizeDepth || !levels_seen_.has(level(lit)))
    return false;
  const bool is_implied = all_of_reason(
      reason, [&](Lit other) { return var_of(other) == var || is_redundant(other, depth + 1); });
  (is_implied ? seen_ : not_redundant_).insert(var);
  return is_implied;
}

// The number of levels in the learned clause, which are left in `levels_seen_`.
uint32_t CircuitSolver::glue_of_learned() {
  levels_seen_.grow(depth() + 1);
  levels_seen_.clear();
  return std::count_if(learned_.begin(), learned_.end(),
                       [&](Lit lit) { return levels_seen_.insert(level(lit)); });
}

void CircuitSolver::watch(uint32_t clause) {
  const Lit* lits = literals(clause);
  watches_[lits[0]].push_back({lits[1], clause});
  watches_[lits[1]].push_back({lits[0], clause});
  ++learned_clauses_;
}

// Keeps the half that was used last. Needs level 0, whose reasons are never read, since clauses move.
void CircuitSolver::reduce() {
  assert(depth() == 0);
  std::vector<uint32_t> uses;
  auto after = [&](uint32_t clause) { return clause + kHeaderWords + arena_[clause + kSize]; };
  for (uint32_t clause = 0; clause < arena_.size(); clause = after(clause)) {
    uses.push_back(arena_[clause + kLastUse]);
    for (int k : {0, 1}) watches_[literals(clause)[k]].clear();
  }
  const auto middle = uses.begin() + uses.size() / 2;
  std::nth_element(uses.begin(), middle, uses.end());
  meter_.tick(arena_.size());

  learned_clauses_ = 0;
  uint32_t end = 0;
  for (uint32_t clause = 0, next; clause < arena_.size(); clause = next) {
    next = after(clause);
    if (arena_[clause + kGlue] > kKeptGlue && arena_[clause + kLastUse] < *middle) continue;
    if (end != clause) std::copy(arena_.begin() + clause, arena_.begin() + next, arena_.begin() + end);
    watch(end);
    end += next - clause;
  }
  arena_.resize(end);
  max_learned_ = std::max(max_learned_ + kLearnedLimitGrowth, learned_clauses_ + kClausesBetweenReductions);
}

}  // namespace kc::cec
