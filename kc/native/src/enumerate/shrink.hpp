// The dual side of enumeration: N, and the shrinking of models against it.
//
// To keep cubes disjoint, N's top disjunction gains a variable t for each cube m, with t -> m. Those
// variables only ever propagate to false, so they are kept beside the solver as a bit matrix: for each
// literal, the t that it falsifies. N is in conflict when the encoding of not F is, and every t is false.
#pragma once

#include "sat/solver.hpp"

namespace kc {

enum class Shrink { kNone, kDual, kPrime };

class Negation {
 public:
  Negation(const Circuit& circuit, Encoding encoding, Meter& meter);

  void block(const Lits& cube);

  // Whether `model` entails F and avoids every blocked cube, as propagation shows, or else a full search.
  bool refutes(const Lits& model, bool search);

  // Needs a model that N refutes, whose first `fixed` literals must stay. Returns the relevant literals
  // that the conflict needs. kPrime goes on until none of the others can go.
  Lits shrink(const Lits& model, size_t fixed, Shrink strength);

 private:
  using Bits = std::vector<Word>;

  bool is_relevant(Lit lit) const { return var_of(lit) < relevant_; }
  Bits all_blocked() const;
  bool falsify(Bits& open, Lit lit) const;
  bool avoids_blocked(const Lits& model) const;
  Lits analyze(const Lits& model, size_t fixed);
  Lits make_prime(Lits model, size_t fixed);

  size_t relevant_;
  size_t blocked_ = 0;  // cubes
  Meter& meter_;
  Solver solver_;
  std::vector<Bits> falsifies_;  // by literal; a row may be shorter than the others
  std::vector<double> scores_;
  Marks kept_;
};

}  // namespace kc
