// Exact arithmetic on a factored form, with GMP, in time that follows its nodes and not its cubes.
#pragma once

#include <gmpxx.h>

#include "logic/factored.hpp"

namespace kc {

// A whole number of any sign for each literal.
using Weights = std::vector<mpz_class>;

// The steps that adding or multiplying a number is charged: GMP is slow enough on a long one that the budget
// must be polled in between.
inline uint64_t steps_for(const mpz_class& number) { return 1 + mpz_size(number.get_mpz_t()); }

// As a balanced tree, which takes far less than quadratic time.
mpz_class product_of(std::vector<mpz_class> factors, Meter& meter);
// Several times faster than a division that could leave a remainder.
mpz_class exact_quotient(const mpz_class& dividend, const mpz_class& divisor);

// All are over all the variables of the form.
mpz_class count_models(const Factored& form, Meter& meter);
mpz_class weigh_models(const Factored& form, const Weights& weights, Meter& meter);

}  // namespace kc
