// SAT sweeping, after Kuehlmann: variables that no model so far tells apart are guessed to be equal, and each
// guess is proved, or refuted by a model that refines the guesses. The constant is one of the variables, so
// this finds the backbone too. It goes in the order of the variables, and each proof can reuse those before
// it.
#include "sat/solver.hpp"
#include "simplify/simplify.hpp"
#include "simplify/stall_limit.hpp"

namespace kc {
namespace {

class EquivalenceFinder {
 public:
  EquivalenceFinder(Formula& formula, uint64_t steps, Meter& meter)
      : formula_(formula),
        meter_(meter),
        true_var_(formula.variables()),
        solver_({formula.variables() + 1, formula.clauses}, 0, meter),
        limit_(steps, meter),
        random_(0),
        representative_(formula.variables(), true_var_),
        new_representative_(formula.variables() + 1),
        has_split_(formula.variables() + 1) {
    solver_.add({literal(true_var_)});
  }

  void run() {
    Answer answer = Answer::kUndecided;
    while (answer == Answer::kUndecided && limit_.has_steps()) answer = solve();
    if (answer == Answer::kUnsat) return formula_.refute();
    if (answer == Answer::kUndecided) return;
    limit_.note_success();
    for (Var var = 0; var <= true_var_; ++var)
      in_first_model_.push_back(literal(var, solver_.is_false(literal(var))));
    for (Var var = 0; var < true_var_ && limit_.allows_more(); ++var) settle(var);
  }

 private:
  Answer solve() {
    constexpr uint64_t kConflicts = 300;  // so that one hard query does not use up all the steps
    return solver_.search([this] { return solver_.next_decision(); }, kConflicts);
  }

  void settle(Var var) {
    while (representative_[var] != var) {
      const Lit own = in_first_model_[var];
      const Lit representative = in_first_model_[representative_[var]];
      Answer answer = can_both_hold(representative, negate(own), var);
      if (answer == Answer::kUnsat) answer = can_both_hold(negate(representative), own, var);
      if (answer == Answer::kUnsat) record_equal(own, representative);
      if (answer != Answer::kSat) return;
      refine(var);
    }
  }

  Answer can_both_hold(Lit a, Lit b, Var first_open) {
    solver_.keep_assumptions(0);
    solver_.push_assumption(a);
    solver_.push_assumption(b);
    if (solver_.search({}) == Answer::kUnsat) return Answer::kUnsat;
    randomize_phases(first_open);
    return solve();
  }

  void record_equal(Lit own, Lit representative) {
    limit_.note_success();
    solver_.keep_assumptions(0);
    std::vector<Lits> clauses{{own}};
    if (var_of(representative) != true_var_)
      clauses = {{negate(representative), own}, {representative, negate(own)}};
    for (const Lits& clause : clauses) {
      solver_.add(clause);
      formula_.clauses.push_back(clause);
    }
  }

  // A model refutes most if it goes against each supposed constant, and is random elsewhere.
  void randomize_phases(Var first_open) {
    meter_.tick(true_var_ / 2);
    for (Var var = 0; var < true_var_; ++var) {
      const bool seems_constant = var >= first_open && representative_[var] == true_var_;
      solver_.set_phase(seems_constant ? negate(in_first_model_[var]) : literal(var, random_.below(2)));
    }
  }

  // The first of a class that differs from its representative represents the others that do.
  void refine(Var first_open) {
    meter_.tick(true_var_ - first_open);
    has_split_.clear();
    for (Var var = first_open; var < true_var_; ++var) {
      const Var old = representative_[var];
      if (solver_.is_true(in_first_model_[var]) == solver_.is_true(in_first_model_[old])) continue;
      if (has_split_.insert(old)) new_representative_[old] = var;
      representative_[var] = new_representative_[old];
    }
  }

  Formula& formula_;
  Meter& meter_;
  Var true_var_;  // a further variable that is always true
  Solver solver_;
  StallLimit limit_;
  Random random_;
  Lits in_first_model_;              // by variable; these are the literals that are compared
  std::vector<Var> representative_;  // by variable: the first that seems equal to it
  std::vector<Var> new_representative_;
  Marks has_split_;
};

}  // namespace

void sweep(Formula& formula, uint64_t steps, Meter& meter) {
  EquivalenceFinder(formula, steps, meter).run();
  propagate_units(formula, meter);
  merge_equivalent_literals(formula, meter);
}

}  // namespace kc
