// What each variable contributes to the weight of a factored form, exactly.
#pragma once

#include <optional>
#include <utility>

#include "form/query/evaluate.hpp"

namespace kc {

// The weight of all models, and for each literal that of the models which have it, without its own as a
// factor.
using Cofactors = std::pair<mpz_class, Weights>;

// All from one pass up and one down, as in Darwiche's differential approach. Only a variable whose two
// weights cancel takes passes of its own.
Cofactors weigh_cofactors(const Factored& form, const Weights& weights, Meter& meter);

using Quotient = std::pair<mpz_class, mpz_class>;  // a numerator and a denominator, not in lowest terms
using Marginals = std::optional<std::vector<Quotient>>;

// For each variable, the share of the weight in which it is 1. There is none if the weight is 0.
// Each independent factor of the form is taken alone. The others would cancel, and they can make the numbers
// ten times as long.
Marginals weigh_marginals(const Factored& form, const Weights& weights, Meter& meter);

}  // namespace kc
