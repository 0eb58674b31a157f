// What a counter adds and multiplies. The same search gives numbers under one algebra, and a factored form
// under the other, so a count keeps no trace.
//
// An algebra has a Value with zero and one, `add` and `multiply`, and `times` for a literal or a free
// variable. `save` and `load` turn a value into bytes for the cache, and back.
#pragma once

#include "form/query/evaluate.hpp"
#include "simplify/formula.hpp"

namespace kc {

// The number of models, and their weight if there are weights.
struct Total {
  mpz_class models;
  mpz_class weight;
};

class CountAlgebra {
 public:
  using Value = Total;

  // `weights` are those of the user's literals, or empty. A determined variable must have two equal ones.
  CountAlgebra(const Formula& formula, const Weights& weights, Meter& meter);

  Total zero() const { return {}; }
  Total one() const { return {1, is_weighted_ ? 1 : 0}; }
  Total constant() const { return constant_; }  // of the variables that are no longer in the formula

  void add(Total& sum, const Total& term) const {
    sum.models += term.models;
    if (is_weighted_) sum.weight += term.weight;
  }
  void multiply(Total& product, const Total& factor) const {
    product.models *= factor.models;
    if (is_weighted_) product.weight *= factor.weight;
  }
  void times(Total& product, Lit lit) const {
    if (is_weighted_ && weights_[lit] != 1) product.weight *= weights_[lit];
  }
  void times_free(Total& product, Var var) const {
    product.models <<= 1;
    if (is_weighted_) product.weight *= sums_[var];
  }
  uint64_t steps(const Total& total) const { return steps_for(total.models) + steps_for(total.weight); }

  void save(const Total& total, std::string& bytes) const;
  Total load(std::string_view bytes) const;

 private:
  bool is_weighted_;
  Weights weights_;              // of the formula's literals
  std::vector<mpz_class> sums_;  // by variable
  Total constant_;
};

// Nodes of a factored form over the user's variables, less the determined ones.
class FormAlgebra {
 public:
  using Value = Factored::Id;

  explicit FormAlgebra(const Formula& formula) : formula_(formula), form_(formula.width) {}

  Value zero() const { return Factored::kEmpty; }
  Value one() const { return Factored::kUniverse; }
  Value constant() { return guarded(formula_.fixed, one()); }

  void add(Value& sum, Value term) { sum = form_.sum(sum, term); }
  void multiply(Value& product, Value factor) { product = form_.product(product, factor); }
  void times(Value& product, Lit lit) { product = guarded(formula_.originals[lit], product); }
  void times_free(Value& product, Var var);
  uint64_t steps(Value) const { return 1; }

  void save(Value node, std::string& bytes) const;
  Value load(std::string_view bytes) const;

  Factored form(Value root) const { return form_.rooted_at(root); }

 private:
  Value guarded(const Lits& lits, Value node);

  const Formula& formula_;
  Factored form_;
};

}  // namespace kc
