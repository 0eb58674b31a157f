// Preprocessing for exact counting, after Lagniez, Lonca and Marquis's B+E: first find the variables that
// others define, and then eliminate those. Each pass has a file of its own.
#pragma once

#include <string>

#include "base/budget.hpp"
#include "simplify/formula.hpp"

namespace kc {

// For each of the user's variables, whether it must stay counted even if the others determine it. That is so
// if its two values differ in weight, or if cubes are wanted.
using Frozen = std::vector<bool>;

// A name that simplify.cpp knows, and about how many steps the pass may take if it could run long.
using Pass = std::pair<std::string, uint64_t>;

struct Schedule {
  std::vector<Pass> once;
  std::vector<Pass> repeated;  // for as long as they shrink the formula
};

Formula simplify(Formula formula, const Frozen& frozen, const Schedule& schedule, Meter& meter);

// units.cpp
void propagate_units(Formula& formula, Meter& meter);
// Fixes each literal whose negation fails by propagation, and adds the equivalences that propagation shows.
void probe(Formula& formula, uint64_t steps, Meter& meter);

// equivalences.cpp
void merge_equivalent_literals(Formula& formula, Meter& meter);

// sweep.cpp
// Fixes the literals that hold in every model, and merges those that are equal in every model.
void sweep(Formula& formula, uint64_t steps, Meter& meter);

// strengthen.cpp
void subsume(Formula& formula, uint64_t steps, Meter& meter);
void vivify(Formula& formula, uint64_t steps, Meter& meter);

// gates.cpp
// Marks the variables that their own clauses define, and needs that none is marked yet.
// Returns all that are not gone, each after its operands.
std::vector<Var> find_gates(Formula& formula, const Frozen& frozen, Meter& meter);

// padoa.cpp
void define_hidden(Formula& formula, uint64_t steps, Meter& meter);
void define_counted(Formula& formula, const Frozen& frozen, uint64_t steps, Meter& meter);

// eliminate.cpp
void eliminate(Formula& formula, uint64_t steps, Meter& meter);
// Only the variables that leave no resolvent, which keeps all other gates as they are.
void eliminate_unused(Formula& formula, uint64_t steps, Meter& meter);

bool is_frozen(const Formula& formula, const Frozen& frozen, Var var);

}  // namespace kc
