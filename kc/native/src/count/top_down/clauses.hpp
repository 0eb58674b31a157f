// A formula laid out for the top-down counter. It never changes, so all threads share it.
#pragma once

#include "count/decomposition.hpp"

namespace kc {

// Some numbers that lie in a row.
struct Span {
  const uint32_t* first;
  const uint32_t* last;

  const uint32_t* begin() const { return first; }
  const uint32_t* end() const { return last; }
  size_t size() const { return last - first; }
};

class ClauseStore {
 public:
  ClauseStore(const Formula& formula, const Decomposition& decomposition, Meter& meter);

  const Formula& formula() const { return formula_; }
  size_t variables() const { return formula_.variables(); }
  size_t size() const { return owners_.size(); }
  Role role(Var var) const { return formula_.roles[var]; }
  Span clause(uint32_t index) const { return {&lits_[starts_[index]], &lits_[starts_[index + 1]]}; }
  const std::vector<uint32_t>& occurrences(Lit lit) const { return occurrences_[lit]; }

  // The gate that a clause helps to define, or kNone. Whatever the other variables are, some value of a gate
  // satisfies all its clauses, so they can be dropped once no other clause needs it.
  Var owner(uint32_t index) const { return owners_[index]; }
  // What the decomposition adds to a variable's score as a decision.
  float priority(Var var) const { return priorities_[var]; }

 private:
  void find_owned(Var gate, Meter& meter);

  const Formula& formula_;
  Lits lits_;
  std::vector<uint32_t> starts_;
  Occurrences occurrences_;
  std::vector<Var> owners_;
  std::vector<float> priorities_;
};

}  // namespace kc
