#include "form/query/evaluate.hpp"

#include "form/query/semirings.hpp"

namespace kc {
mpz_class product_of(std::vector<mpz_class> factors, Meter& meter) {
  if (factors.empty()) return 1;
  for (size_t gap = 1; gap < factors.size(); gap *= 2)
    for (size_t at = 0; at + gap < factors.size(); at += 2 * gap) {
      factors[at] *= factors[at + gap];
      factors[at + gap] = mpz_class();
      meter.tick(steps_for(factors[at]));
    }
  return factors[0];
}

mpz_class exact_quotient(const mpz_class& dividend, const mpz_class& divisor) {
  assert(dividend % divisor == 0);
  mpz_class quotient;
  mpz_divexact(quotient.get_mpz_t(), dividend.get_mpz_t(), divisor.get_mpz_t());
  return quotient;
}

mpz_class count_models(const Factored& form, Meter& meter) {
  const Uniform::Value value = evaluate(form, Uniform{}, Keep::kRoot, meter)[form.root()];
  require(value.exponent <= form.width(), "a cube holds a variable twice");
  return value.numerator << (form.width() - value.exponent);
}

mpz_class weigh_models(const Factored& form, const Weights& weights, Meter& meter) {
  const Weighted semiring(form, weights);
  const Weighted::Value value = evaluate(form, semiring, Keep::kRoot, meter)[form.root()];
  return value.numerator * semiring.scale(value, meter);
}

}  // namespace kc
