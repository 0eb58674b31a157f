// Picks single cubes out of a factored form. Each is a descent from the root, which takes both sides of a
// product and one of a sum.
#pragma once

#include "form/query/evaluate.hpp"

namespace kc {

// Draws cubes in proportion to their weights.
class Sampler {
 public:
  // Without any weights, all points are equally likely. None may be negative, and no variable's two be 0.
  Sampler(Factored form, const Weights& weights, uint64_t seed, Meter& meter);

  bool can_draw() const { return can_draw_; }  // whether any model weighs more than 0
  Lits draw(Meter& meter);

 private:
  struct Odds {
    mpz_class first;
    mpz_class both;
  };

  template <class Semiring>
  void set_odds(const Semiring& semiring, Meter& meter);
  mpz_class below(const mpz_class& bound);

  Factored form_;
  std::vector<Odds> odds_;  // by node, for the sums
  bool can_draw_ = false;
  Random random_;
};

// The cube that holds a model of the largest weight. Needs a model, and weights that are not negative.
Lits heaviest_cube(const Factored& form, const Weights& weights, Meter& meter);

// The cubes by their numbers, in the order of `Factored::list`, however many there are.
class CubeIndex {
 public:
  CubeIndex(Factored form, Meter& meter);

  const mpz_class& size() const { return cubes_[form_.root()].numerator; }
  Lits cube(const mpz_class& number, Meter& meter) const;

  struct Count {
    mpz_class numerator;
  };

 private:
  Factored form_;
  std::vector<Count> cubes_;  // by node
};

}  // namespace kc
