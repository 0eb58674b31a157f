// Exact arithmetic on a factored form, with GMP, in time that follows its nodes and not its cubes.
//
// Each node gets its share of the weight of the whole space. A share says nothing of the variables that the
// node lacks, so the two sides of a sum need not have the same ones.
#pragma once

#include <gmpxx.h>

#include "logic/factored.hpp"

namespace kc {

// A whole number of any sign for each literal.
using Weights = std::vector<mpz_class>;

// The steps that adding or multiplying a number is charged: GMP is slow enough on a long one that the budget
// must get a word in.
inline uint64_t steps_for(const mpz_class& number) { return 1 + mpz_size(number.get_mpz_t()); }

// As a balanced tree, which takes far less than quadratic time.
mpz_class product_of(std::vector<mpz_class> factors, Meter& meter);

// Both are over all the variables of the form.
mpz_class count_models(const Factored& form, Meter& meter);
mpz_class weigh_models(const Factored& form, const Weights& weights, Meter& meter);

// Draws cubes in proportion to their sizes.
class Sampler {
 public:
  Sampler(Factored form, uint64_t seed, Meter& meter);

  Lits draw(Meter& meter);  // needs a form with a model

  // A share of the points: numerator / 2^exponent.
  struct Dyadic {
    mpz_class numerator;
    size_t exponent = 0;
  };

 private:
  mpz_class below(const mpz_class& bound);

  Factored form_;
  std::vector<Dyadic> shares_;  // by node
  Random random_;
};

}  // namespace kc
