// A counting problem as clauses, with the mapping back to the user's variables.
//
// What is counted are the assignments to the counted variables that extend to a model. Each pass of
// simplification keeps that set, up to the renaming that `originals`, `fixed` and `determined` record.
#pragma once

#include "logic/circuit.hpp"

namespace kc {

enum class Role : uint8_t {
  kCounted,
  kDefined,  // its value follows from the counted ones, so it may be decided on, or quantified away
  kHidden,   // quantified existentially
  kRemoved,  // in no clause any more, and accounted for
};

// For each literal, the clauses that have it.
using Occurrences = std::vector<std::vector<uint32_t>>;

struct Formula {
  Formula() = default;
  // Tseitin's clauses of the circuit. The user's variables are its relevant inputs.
  explicit Formula(const Circuit& circuit);

  size_t variables() const { return roles.size(); }
  bool is_refuted() const { return clauses.size() == 1 && clauses[0].empty(); }
  void refute() { clauses.assign(1, {}); }
  size_t literals() const;
  Cnf cnf() const { return {variables(), clauses}; }
  Occurrences occurrences() const;

  // These three leave the clauses to the caller.
  void fix(Lit lit);                  // it holds in every model
  void merge(Lit lit, Lit survivor);  // the two are equal in every model
  void mark_defined(Var var);         // the other counted variables determine it

  // Only the variables of `order`, numbered in that order. The others must be gone.
  Formula renumbered(const std::vector<Var>& order) const;
  Formula compacted() const;  // without the variables that are gone

  size_t width = 0;           // the number of the user's variables
  std::vector<Role> roles;    // by variable
  std::vector<Lits> clauses;  // each sorted, and with no variable twice

  // Each of the user's variables stands in just one of these three.
  std::vector<Lits> originals;  // for each literal of a counted variable, the user's literals that equal it
  Lits fixed;                   // the user's literals that hold in every model
  std::vector<Var> determined;  // the user's variables that the others determine
};

// Sorts a clause and drops repeated literals. False if it holds a variable with both signs.
bool normalize(Lits& clause);

// Whether resolving on `pivot` gives a tautology. Both clauses must be sorted.
bool resolves_to_tautology(const Lits& a, const Lits& b, Var pivot);

}  // namespace kc
