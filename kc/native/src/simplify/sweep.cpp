// SAT sweeping, after Kuehlmann: variables that no model so far tells apart are guessed to be equal, and each
// guess is proved, or refuted by a model that refines the guesses. The constant is one of the variables, so
// this finds the backbone too. It goes in the order of the variables, and each proof can lean on those before
// it.
#include "sat/solver.hpp"
#include "simplify/patience.hpp"
#include "simplify/simplify.hpp"

namespace kc {
namespace {

class Sweeper {
 public:
  Sweeper(Formula& formula, uint64_t steps, Meter& meter)
      : formula_(formula),
        meter_(meter),
        truth_(formula.variables()),
        solver_({formula.variables() + 1, formula.clauses}, 0, meter),
        patience_(steps, meter),
        random_(0),
        leader_(formula.variables(), truth_),
        new_leader_(formula.variables() + 1),
        has_split_(formula.variables() + 1) {
    solver_.add({literal(truth_)});
  }

  void run() {
    Answer answer = Answer::kUndecided;
    while (answer == Answer::kUndecided && patience_.has_steps()) answer = solve();
    if (answer == Answer::kUnsat) return formula_.refute();
    if (answer == Answer::kUndecided) return;
    patience_.note_success();
    for (Var var = 0; var <= truth_; ++var)
      in_first_model_.push_back(literal(var, solver_.is_false(literal(var))));
    for (Var var = 0; var < truth_ && patience_.remains(); ++var) settle(var);
  }

 private:
  Answer solve() {
    constexpr uint64_t kConflicts = 300;  // so that one hard question does not use up all the steps
    return solver_.search([this] { return solver_.next_decision(); }, kConflicts);
  }

  void settle(Var var) {
    while (leader_[var] != var) {
      const Lit own = in_first_model_[var];
      const Lit leader = in_first_model_[leader_[var]];
      Answer answer = can_both_hold(leader, negate(own), var);
      if (answer == Answer::kUnsat) answer = can_both_hold(negate(leader), own, var);
      if (answer == Answer::kUnsat) record_equal(own, leader);
      if (answer != Answer::kSat) return;
      refine(var);
    }
  }

  Answer can_both_hold(Lit a, Lit b, Var first_open) {
    solver_.keep_assumptions(0);
    solver_.push_assumption(a);
    solver_.push_assumption(b);
    if (solver_.search({}) == Answer::kUnsat) return Answer::kUnsat;
    shake_phases(first_open);
    return solve();
  }

  void record_equal(Lit own, Lit leader) {
    patience_.note_success();
    solver_.keep_assumptions(0);
    std::vector<Lits> clauses{{own}};
    if (var_of(leader) != truth_) clauses = {{negate(leader), own}, {leader, negate(own)}};
    for (const Lits& clause : clauses) {
      solver_.add(clause);
      formula_.clauses.push_back(clause);
    }
  }

  // A model refutes most if it goes against each supposed constant, and is random elsewhere.
  void shake_phases(Var first_open) {
    meter_.tick(truth_ / 2);
    for (Var var = 0; var < truth_; ++var) {
      const bool seems_constant = var >= first_open && leader_[var] == truth_;
      solver_.set_phase(seems_constant ? negate(in_first_model_[var]) : literal(var, random_.below(2)));
    }
  }

  // The first of a class that differs from its leader leads the others that do.
  void refine(Var first_open) {
    meter_.tick(truth_ - first_open);
    has_split_.clear();
    for (Var var = first_open; var < truth_; ++var) {
      const Var old = leader_[var];
      if (solver_.is_true(in_first_model_[var]) == solver_.is_true(in_first_model_[old])) continue;
      if (has_split_.insert(old)) new_leader_[old] = var;
      leader_[var] = new_leader_[old];
    }
  }

  Formula& formula_;
  Meter& meter_;
  Var truth_;  // a further variable that is always true
  Solver solver_;
  Patience patience_;
  Random random_;
  Lits in_first_model_;      // by variable; these are the literals that are compared
  std::vector<Var> leader_;  // by variable: the first that seems equal to it
  std::vector<Var> new_leader_;
  Marks has_split_;
};

}  // namespace

void sweep(Formula& formula, uint64_t steps, Meter& meter) {
  Sweeper(formula, steps, meter).run();
  propagate_units(formula, meter);
  merge_equivalent_literals(formula, meter);
}

}  // namespace kc
