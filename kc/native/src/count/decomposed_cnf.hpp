// A simplified formula with its tree decomposition: what both counters start from.
//
// A long clause forces all its variables into one bag, though it has just two states. So the decomposition is
// also tried with such clauses as vertices. If that is far narrower, each becomes a tree of two-input OR
// gates that follows the decomposition, and a bag then needs only the gate that says whether its side
// satisfies the clause.
#pragma once

#include <string>
#include <string_view>

#include "count/decomposition.hpp"

namespace kc {

struct DecomposedCnf {
  Formula formula;
  Decomposition decomposition;  // of its primal graph; `bytes` keeps its order, depths and width

  // Checkpoints hold these bytes, so their layout is fixed. docs/cluster.md gives it.
  std::string bytes() const;
  static DecomposedCnf from_bytes(std::string_view bytes);
};

enum class Splitting { kIfCheaper, kAlways };

// Each decomposition that is tried gets about `steps`.
DecomposedCnf decompose_cnf(Formula formula, Splitting splitting, uint64_t steps, Meter& meter);

}  // namespace kc
