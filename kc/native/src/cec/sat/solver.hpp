// A CDCL solver for many small queries about one large graph. It shares nothing with the engines' solver,
// whose results it checks.
//
// A query costs only what its search touches. A gate gets its clauses when it is first assigned, and a
// decision is taken only to justify an assigned gate, the one nearest to the query first. So two gates
// that are equal for a local reason are proved so locally, and a model leaves most inputs free. The gates'
// clauses go with the query. Learned clauses follow from the graph alone, and are kept for the next.
#pragma once

#include "base/budget.hpp"
#include "cec/sat/queue.hpp"
#include "logic/graph.hpp"

namespace kc::cec {

enum class SatResult { kSat, kUnsat, kUndecided };

class CircuitSolver {
 public:
  // The graph may grow between queries. `phases` are the initial phases, each node's value at one point. They
  // are consistent, so only the assumptions cause conflicts.
  CircuitSolver(const Graph& graph, const std::vector<uint8_t>& phases, Meter& meter);

  // Drops the gates' clauses, and the learned ones too once there are too many. A gate at a greater distance
  // from the query than `max_distance` is treated as an input. Then a model may be spurious, and counts as
  // undecided.
  void start_query(uint32_t max_distance);
  // Whether all the `edges` can be 1 at once. It gives up after this many steps of the meter.
  SatResult solve(const Edges& edges, uint64_t steps);
  // After kSat: edges of inputs that make them so, whatever the other inputs are.
  const Edges& model() const { return model_; }

 private:
  static constexpr Lit kFalseLit = 0;  // the constant's variable is 0, as in the graph

  // The literals that were false when one was implied: two of a gate's clause, or all of a learned one.
  struct Reason {
    Lit first;        // kNone for a learned clause
    uint32_t second;  // or that clause's place in the arena
    bool is_learned() const { return first == kNone; }
  };
  static constexpr Reason kNoReason{kFalseLit, kFalseLit};

  enum class Kind : uint8_t { kUnknown, kInput, kAnd, kMux };
  struct Variable {
    Var node;
    Kind kind = Kind::kUnknown;
    bool phase = false;        // the value that it had last
    bool is_loaded = false;    // its gate has clauses in this query
    bool is_involved = false;  // in a conflict of this query
    uint32_t distance = 0;     // from the query, by the shortest path that has been loaded
    Lit operands[3] = {};
    Var justifies = kNone;  // the gate that it was last queued to justify
  };
  struct Assignment {
    uint32_t level;
    Reason reason;
  };
  struct Watch {
    Lit blocker;
    uint32_t clause;
  };
  // A learned clause is these words of the arena, and then its literals, of which two are watched.
  enum Header { kSize, kGlue, kLastUse, kHeaderWords };

  bool is_true(Lit lit) const { return values_[lit] > 0; }
  bool is_false(Lit lit) const { return values_[lit] < 0; }
  bool is_free(Lit lit) const { return values_[lit] == 0; }
  uint32_t level(Lit lit) const { return assignments_[var_of(lit)].level; }
  uint32_t depth() const { return starts_.size(); }
  // At the point that the phases come from. Every clause that follows from the graph holds there.
  bool holds_in_phases(Lit lit) const { return phases_[variables_[var_of(lit)].node] != is_negated(lit); }
  Lit* literals(uint32_t clause) { return &arena_[clause + kHeaderWords]; }
  void assign(Lit lit, Reason reason) {
    assert(is_free(lit));
    values_[lit] = 1;
    values_[negate(lit)] = -1;
    assignments_[var_of(lit)] = {depth(), reason};
    trail_.push_back(lit);
  }

  // load.cpp
  void reset();
  Lit literal_for(Edge edge);
  void touch(Var var);
  void classify_gate(Var var);
  void load_gate(Var var);
  void add_gate_clause(Lit a, Lit b, Lit c = kFalseLit);

  // solver.cpp
  void backtrack(uint32_t level);
  bool propagate();
  bool propagate_gates(Lit falsified);
  bool propagate_learned(Lit falsified);
  Lit justifier(Var gate) const;
  void queue_justifiers();
  Lit next_decision();
  bool keep_model();

  // learn.cpp
  template <class Visit>
  bool all_of_reason(Reason reason, Visit&& visit);
  void learn();
  void bump(Var var);
  bool is_redundant(Lit lit, int depth);
  uint32_t glue_of_learned();
  void watch(uint32_t clause);
  void reduce();

  const Graph& graph_;
  const std::vector<uint8_t>& phases_;
  Meter& meter_;

  std::vector<Var> variable_of_;  // by node, or kNone
  std::vector<Variable> variables_;
  std::vector<Assignment> assignments_;
  std::vector<int8_t> values_;                                 // by literal
  std::vector<std::vector<std::array<Lit, 2>>> gate_clauses_;  // by literal: the rest of each gate's clause
  std::vector<std::vector<Watch>> watches_;                    // by literal
  std::vector<uint32_t> arena_;
  uint32_t max_distance_ = kNone;
  Marks touched_;  // the variables that this query has touched

  Lits trail_;
  std::vector<uint32_t> starts_;  // of each level on the trail
  size_t propagated_ = 0;
  size_t justified_ = 0;  // literals of the trail whose gates have had their justifiers queued
  ScoreQueue queue_;
  double bump_ = 1;

  Lit conflict_literal_ = kFalseLit;  // the falsified clause is this literal and that reason
  Reason conflict_ = kNoReason;
  Lits learned_;
  Marks seen_, not_redundant_, levels_seen_;
  uint32_t conflicts_ = 0;
  size_t learned_clauses_ = 0;
  size_t max_learned_ = 0;
  Edges model_;
};

}  // namespace kc::cec
