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
  // A sum takes its first side if a random number below `both` is below `first`. Those can have a bit for
  // each variable, so only their highest word is kept, and the rest is worked out again in case of a tie.
  struct Odds {
    Word first = 0;
    Word both = 0;
    size_t dropped_bits = 0;
  };

  // Calls `visit(sum, first, both)` for each sum, and returns the numerator of the root.
  template <class Visit>
  mpz_class visit_odds(Meter& meter, Visit visit) const;
  std::pair<mpz_class, mpz_class> exact_odds(Factored::Id sum, Meter& meter) const;
  bool takes_first(Factored::Id sum, Meter& meter);
  mpz_class random_number(size_t bits);

  Factored form_;
  Weights weights_;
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
