// Finds the variables that their own clauses define, as Tseitin's clauses do for a gate of any kind.
//
// Variables are settled one at a time. A clause is ready for a variable once all its others are settled, and
// a definition uses only ready clauses, so it can never be cyclic. Where nothing more is defined, a variable
// is settled as an input. The counted ones are settled first: what a hidden input defines is itself hidden.
//
// kc/encode/gates.py settles variables in the same way, but replaces them by gates. The order in which it
// finds them decides which inputs a cover has, and so is fixed by stored checkpoints. This order is free.
#include <algorithm>

#include "sat/solver.hpp"
#include "simplify/simplify.hpp"

namespace kc {
namespace {

class GateFinder {
 public:
  GateFinder(Formula& formula, Meter& meter)
      : formula_(formula),
        meter_(meter),
        occurrences_(formula.occurrences()),
        ready_(formula.variables()),
        is_settled_(formula.variables()),
        is_touched_(formula.variables()),
        local_(formula.variables()),
        numbered_(formula.variables()) {
    for (const Lits& clause : formula.clauses) unsettled_.push_back(clause.size());
  }

  std::vector<Var> run(const Frozen& frozen) {
    std::vector<Var> possible_gates;
    std::vector<Var> hidden;
    for (Var var = 0; var < formula_.variables(); ++var) {
      if (formula_.roles[var] == Role::kRemoved) continue;
      if (formula_.roles[var] != Role::kCounted)
        hidden.push_back(var);
      else if (is_frozen(formula_, frozen, var) || !could_be_gate(var))
        settle(var);
      else
        possible_gates.push_back(var);
    }
    settle_gates(/*are_defined=*/true);
    for (Var var : possible_gates) settle_input(var, /*is_counted=*/true);
    std::stable_partition(hidden.begin(), hidden.end(),
                          [&](Var var) { return !is_settled_[var] && !could_be_gate(var); });
    for (Var var : hidden) settle_input(var, /*is_counted=*/false);
    return std::move(order_);
  }

 private:
  void settle_input(Var var, bool is_counted) {
    if (is_settled_[var]) return;
    settle(var);
    settle_gates(is_counted);
  }

  void settle(Var var) {
    is_settled_[var] = true;
    order_.push_back(var);
    for (Lit lit : {literal(var), literal(var, true)})
      for (uint32_t index : occurrences_[lit]) {
        meter_.tick();
        if (--unsettled_[index] != 1) continue;
        const Lits& clause = formula_.clauses[index];
        const Var last = var_of(*std::find_if(clause.begin(), clause.end(),
                                              [&](Lit other) { return !is_settled_[var_of(other)]; }));
        ready_[last].push_back(index);
        if (!is_touched_[last]) touched_.push_back(last);
        is_touched_[last] = true;
      }
  }

  // Breadth first, so that a variable has gained many ready clauses by the time that it is looked at.
  void settle_gates(bool are_defined) {
    for (size_t at = 0; at < touched_.size(); ++at) {
      const Var var = touched_[at];
      is_touched_[var] = false;
      if (is_settled_[var] || !define_variable(ready_[var], var)) continue;
      if (formula_.roles[var] == Role::kCounted) formula_.mark_defined(var);
      if (are_defined) formula_.roles[var] = Role::kDefined;
      settle(var);
    }
    touched_.clear();
  }

  bool could_be_gate(Var var) {
    std::vector<uint32_t> all = occurrences_[literal(var)];
    all.insert(all.end(), occurrences_[literal(var, true)].begin(), occurrences_[literal(var, true)].end());
    return define_variable(all, var);
  }

  // They do unless all can be satisfied without `var`.
  bool define_variable(const std::vector<uint32_t>& clauses, Var var) {
    constexpr uint64_t kConflicts = 100;  // enough for a parity of six
    constexpr uint64_t kStepsPerSolver = 100;
    Cnf rests;
    bool has_sign[2] = {};
    numbered_.clear();
    for (uint32_t index : clauses) {
      meter_.tick(formula_.clauses[index].size());
      Lits& rest = rests.clauses.emplace_back();
      for (Lit lit : formula_.clauses[index]) {
        if (var_of(lit) == var) {
          has_sign[is_negated(lit)] = true;
          continue;
        }
        if (numbered_.insert(var_of(lit))) local_[var_of(lit)] = rests.variables++;
        rest.push_back(literal(local_[var_of(lit)], is_negated(lit)));
      }
    }
    if (!has_sign[0] || !has_sign[1]) return false;
    meter_.tick(kStepsPerSolver);
    return Solver(std::move(rests), 0, meter_).solve({}, kConflicts) == Answer::kUnsat;
  }

  Formula& formula_;
  Meter& meter_;
  Occurrences occurrences_;
  std::vector<std::vector<uint32_t>> ready_;  // by variable
  std::vector<uint32_t> unsettled_;           // by clause
  std::vector<bool> is_settled_;
  std::vector<bool> is_touched_;
  std::vector<Var> touched_;  // those with new ready clauses
  std::vector<Var> order_;
  std::vector<Var> local_;  // a variable's number in the small formula at hand
  Marks numbered_;
};

}  // namespace

std::vector<Var> find_gates(Formula& formula, const Frozen& frozen, Meter& meter) {
  assert(std::count(formula.roles.begin(), formula.roles.end(), Role::kDefined) == 0);
  return GateFinder(formula, meter).run(frozen);
}

}  // namespace kc
