// Lazy Tseitin encoding: a node gets its variable and its clauses as late as possible.
#include "cec/mux.hpp"
#include "cec/sat/solver.hpp"

namespace kc::cec {
namespace {

// Clauses that were learned on gates far below the current ones only slow propagation down.
constexpr size_t kMaxKeptClauses = 5000;
constexpr size_t kClausesBeforeReducing = 4000;  // few queries learn so many
// A node's number orders the variables that no conflict has involved. This keeps it below any bump.
constexpr double kScorePerNode = 1.0 / kMaxGraphNodes;
// The gates of one wide AND are 1 apart, since balancing reorders them freely. Other gates are this far
// apart.
constexpr uint32_t kDistancePerLevel = 4;

}  // namespace

CircuitSolver::CircuitSolver(const Graph& graph, const std::vector<uint8_t>& phases, Meter& meter)
    : graph_(graph), phases_(phases), meter_(meter) {}

void CircuitSolver::start_query(uint32_t max_distance) {
  max_distance_ = max_distance;
  backtrack(0);
  queue_.clear();
  touched_.clear();
  bump_ = 1;
  variable_of_.resize(graph_.nodes(), kNone);
  if (variables_.empty() || learned_clauses_ > kMaxKeptClauses) reset();
}

void CircuitSolver::reset() {
  for (const Variable& variable : variables_) variable_of_[variable.node] = kNone;
  for (auto& watches : watches_) watches.clear();
  variables_.clear();
  values_.clear();
  arena_.clear();
  trail_.clear();
  learned_clauses_ = 0;
  max_learned_ = kClausesBeforeReducing;
  assign(literal_for(kTrue), kNoReason);
  propagated_ = justified_ = trail_.size();
}

Lit CircuitSolver::literal_for(Edge edge) {
  const Var node = var_of(edge);
  if (variable_of_[node] == kNone) {
    variable_of_[node] = variables_.size();
    variables_.push_back({node, graph_.is_gate(edge) ? Kind::kUnknown : Kind::kInput, bool(phases_[node])});
    values_.resize(2 * variables_.size());
    if (variables_.size() > assignments_.size()) {  // the rest outlive `reset`
      assignments_.emplace_back();
      gate_clauses_.resize(values_.size());
      watches_.resize(values_.size());
      queue_.add_variable();
      for (Marks* marks : {&touched_, &seen_, &not_redundant_}) marks->grow(variables_.size());
    }
  }
  touch(variable_of_[node]);
  return literal(variable_of_[node], is_negated(edge));
}

// Resets the variable's state, the first time that a query reaches it.
void CircuitSolver::touch(Var var) {
  if (!touched_.insert(var)) return;
  Variable& variable = variables_[var];
  variable.is_loaded = variable.kind == Kind::kInput;
  variable.is_involved = false;
  variable.distance = kNone;
  variable.justifies = kNone;
  gate_clauses_[literal(var)].clear();
  gate_clauses_[literal(var, true)].clear();
  queue_.set_score(var, variable.node * kScorePerNode);
}

void CircuitSolver::classify_gate(Var var) {
  const Var node = variables_[var].node;
  const auto [a, b, c] = operands_as_mux(graph_, node);
  // These calls add variables, so no reference into `variables_` may be held across them.
  const Lit operands[] = {literal_for(a), literal_for(b), literal_for(c)};
  std::copy_n(operands, 3, variables_[var].operands);
  variables_[var].kind = c == kFalse ? Kind::kAnd : Kind::kMux;
}

// Every one of these clauses holds the gate itself. So it is sound to add them while that waits on the
// trail: its propagation visits all that could be unit or false.
void CircuitSolver::load_gate(Var var) {
  constexpr uint64_t kSteps = 20;  // loading takes as long as this many looks at a clause
  meter_.tick(kSteps);
  if (variables_[var].kind == Kind::kUnknown) classify_gate(var);
  Variable& variable = variables_[var];
  variable.is_loaded = true;
  for (Lit operand : variable.operands) {
    touch(var_of(operand));
    const bool is_same_product = variable.kind == Kind::kAnd && !is_negated(operand);
    uint32_t& distance = variables_[var_of(operand)].distance;
    distance = std::min(distance, variable.distance + (is_same_product ? 1 : kDistancePerLevel));
  }
  const Lit gate = literal(var);
  const auto [a, b, c] = variable.operands;
  if (variable.kind == Kind::kAnd) {
    add_gate_clause(negate(gate), a);
    add_gate_clause(negate(gate), b);
    add_gate_clause(gate, negate(a), negate(b));
    return;
  }
  for (bool flip : {false, true}) {
    add_gate_clause(gate ^ flip, negate(a), negate(b) ^ flip);
    add_gate_clause(gate ^ flip, a, negate(c) ^ flip);
    if (b != negate(c)) add_gate_clause(gate ^ flip, negate(b) ^ flip, negate(c) ^ flip);
  }
}

// A clause this short is cheaper to list under all its literals than to watch.
void CircuitSolver::add_gate_clause(Lit a, Lit b, Lit c) {
  assert(holds_in_phases(a) || holds_in_phases(b) || holds_in_phases(c));
  gate_clauses_[a].push_back({b, c});
  gate_clauses_[b].push_back({a, c});
  if (c != kFalseLit) gate_clauses_[c].push_back({a, b});
}

}  // namespace kc::cec
