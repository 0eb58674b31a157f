#include "form/evaluate.hpp"

#include "form/shares.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// For each literal, the derivative of the whole weight by the literal's, while the totals stay as they are.
// That is the weight of the cubes which have the literal, without its own. This is backpropagation through
// the numerators, so nothing is divided by a weight, and any may be 0.
Weights derivatives(const Factored& form, const Weighted& rules, const std::vector<Weighted::Share>& shares,
                    const mpz_class& scale, Meter& meter) {
  Weights by_literal(2 * form.width());
  std::vector<mpz_class> by_node(form.size());
  by_node[form.root()] = scale;
  for (Id id = form.root(); id >= Factored::kFirstNode; --id) {
    const mpz_class own = std::move(by_node[id]);
    auto pass_on = [&](mpz_class& operand, const mpz_class& factor) {
      meter.tick(steps_for(own) * steps_for(factor));
      mpz_addmul(operand.get_mpz_t(), own.get_mpz_t(), factor.get_mpz_t());
    };
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard) {
      pass_on(by_literal[a], shares[b].numerator);
      pass_on(by_node[b], rules.weights[a]);
    } else if (kind == Factored::kProduct) {
      pass_on(by_node[a], shares[b].numerator);
      pass_on(by_node[b], shares[a].numerator);
    } else {
      for (Id side : {a, b})
        if (shares[side].cancelling == shares[id].cancelling)
          pass_on(by_node[side], exact_quotient(shares[id].denominator, shares[side].denominator));
    }
  }
  return by_literal;
}

mpz_class weigh_given(Lit lit, const Factored& form, Weights weights, Meter& meter) {
  weights[lit] = 1;
  weights[negate(lit)] = 0;
  return weigh_models(form, weights, meter);
}

}  // namespace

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
  const Uniform::Share share = evaluate(form, Uniform{}, Keep::kRoot, meter)[form.root()];
  require(share.exponent <= form.width(), "a cube holds a variable twice");
  return share.numerator << (form.width() - share.exponent);
}

mpz_class weigh_models(const Factored& form, const Weights& weights, Meter& meter) {
  const Weighted rules(form, weights);
  const Weighted::Share share = evaluate(form, rules, Keep::kRoot, meter)[form.root()];
  return share.numerator * rules.scale(share, meter);
}

Cofactors weigh_cofactors(const Factored& form, const Weights& weights, Meter& meter) {
  const Weighted rules(form, weights);
  const auto shares = evaluate(form, rules, Keep::kAll, meter);
  const mpz_class scale = rules.scale(shares[form.root()], meter);
  Cofactors result{shares[form.root()].numerator * scale, derivatives(form, rules, shares, scale, meter)};
  Weights& given = result.given;
  for (Var var = 0; var < form.width(); ++var) {
    meter.tick(steps_for(result.weight));
    const Lit one = literal(var), zero = literal(var, true);
    if (rules.totals[var] == 0) {
      for (Lit lit : {one, zero}) given[lit] = weigh_given(lit, form, weights, meter);
      continue;
    }
    // The cubes that leave the variable free count for both its values.
    const mpz_class fixing = weights[one] * given[one] + weights[zero] * given[zero];
    const mpz_class free = exact_quotient(result.weight - fixing, rules.totals[var]);
    for (Lit lit : {one, zero}) given[lit] += free;
  }
  return result;
}

}  // namespace kc
