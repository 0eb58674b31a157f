// The decisions of the top-down counter, and a model that agrees with them.
//
// A branch is entered only once it is known to have a model, as in Lagniez and Marquis's d4. A learned clause
// can then only imply what is true of the component at hand, and so every cached count is right for good.
//
// The model is repaired and not found anew. Only the clauses that a flipped literal falsifies are looked at,
// so the cost follows the change and not the size of the component.
#pragma once

#include "count/top_down/clauses.hpp"
#include "sat/solver.hpp"

namespace kc {

class Path {
 public:
  Path(const ClauseStore& store, Meter& meter);

  void use(Meter& meter);
  const Solver& solver() const { return solver_; }
  Lit in_model(Var var) const { return literal(var, !holds_[literal(var)]); }

  // Both give kUndecided once the meter has passed `last_step`, and on kSat leave the path propagated.
  Answer start(const Lits& decisions, uint64_t last_step);
  // `component` has the variables that the model may change in.
  Answer push(Lit decision, Span component, uint64_t last_step);
  void pop();  // after any push, whatever it answered

  // The clauses of a dropped variable do not count until the path's last decision is taken back.
  void drop(Var var);
  bool is_dropped(Var var) const { return is_dropped_[var]; }

 private:
  struct UndoMark {
    size_t flips;
    size_t dropped;
  };

  Answer solve(Span scope, uint64_t last_step);
  Lit next_repair();
  Lit repair_of(uint32_t clause) const;
  void adopt_trail(size_t from);
  void flip(Lit lit);

  const ClauseStore& store_;
  Meter* meter_;
  Solver solver_;
  std::vector<uint8_t> holds_;  // the model, by literal
  std::vector<uint8_t> is_dropped_;

  Lits flips_;  // what to undo
  std::vector<Var> dropped_;
  std::vector<UndoMark> undo_marks_;

  // How far the repair has come: on the trail, and among the clauses of that literal.
  size_t checked_ = 0;
  size_t checked_occurrences_ = 0;
  uint64_t checked_at_conflicts_ = 0;
};

}  // namespace kc
