#include "form/query/marginals.hpp"

#include "form/query/semirings.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// For each literal, the derivative of the whole weight by the literal's, while the totals stay as they are.
// That is the weight of the cubes which have the literal, without its own. This is backpropagation through
// the numerators, so nothing is divided by a weight, and any may be 0.
// `by_node` has the derivatives that the pass starts from.
Weights derivatives(const Factored& form, const Weighted& semiring,
                    const std::vector<Weighted::Value>& values, std::vector<mpz_class> by_node,
                    Meter& meter) {
  Weights by_literal(2 * form.width());
  for (Id id = form.root(); id >= Factored::kFirstNode; --id) {
    const mpz_class own = std::move(by_node[id]);
    if (own == 0) continue;
    auto accumulate = [&](mpz_class& operand, const mpz_class& factor) {
      meter.tick(steps_for(own) * steps_for(factor));
      mpz_addmul(operand.get_mpz_t(), own.get_mpz_t(), factor.get_mpz_t());
    };
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard) {
      accumulate(by_literal[a], values[b].numerator);
      accumulate(by_node[b], semiring.weights[a]);
    } else if (kind == Factored::kProduct) {
      accumulate(by_node[a], values[b].numerator);
      accumulate(by_node[b], values[a].numerator);
    } else {
      for (Id side : {a, b})
        if (values[side].cancelling == values[id].cancelling)
          accumulate(by_node[side], exact_quotient(values[id].denominator, values[side].denominator));
    }
  }
  return by_literal;
}

mpz_class weigh_given(Lit lit, const Factored& form, Weights weights, Meter& meter) {
  weights[lit] = 1;
  weights[negate(lit)] = 0;
  return weigh_models(form, weights, meter);
}

// What the cubes that leave a variable free weigh, out of `all`.
mpz_class left_free(Var var, const mpz_class& all, const Weights& weights, const Weights& by_literal) {
  const Lit one = literal(var), zero = literal(var, true);
  return all - weights[one] * by_literal[one] - weights[zero] * by_literal[zero];
}

// The root is a product of literals and of sums, no two of which share a variable.
struct Factors {
  explicit Factors(const Factored& form) : sum_of(form.width(), Factored::kUniverse) {
    std::vector<Id> above(form.size(), Factored::kEmpty);  // the sum that a node is under, or the node
    above[form.root()] = form.root();
    for (Id id = form.root(); id >= Factored::kFirstNode; --id) {
      if (above[id] == Factored::kEmpty) continue;
      const auto [kind, a, b] = form[id];
      const bool is_on_top = above[id] == id, splits = is_on_top && kind != Factored::kSum;
      if (is_on_top && !splits) sums.push_back(id);
      above[b] = splits ? b : above[id];
      if (kind != Factored::kGuard)
        above[a] = splits ? a : above[id];
      else if (splits)
        literals.push_back(a);
      else
        sum_of[var_of(a)] = above[id];
    }
  }

  Lits literals;
  std::vector<Id> sums;
  std::vector<Id> sum_of;  // by variable
};

Marginals from_cofactors(const Cofactors& cofactors, const Weights& weights) {
  const auto& [weight, given] = cofactors;
  if (weight == 0) return std::nullopt;
  std::vector<Quotient> marginals;
  for (Var var = 0; 2 * var < weights.size(); ++var)
    marginals.emplace_back(weights[literal(var)] * given[literal(var)], weight);
  return marginals;
}

}  // namespace

Cofactors weigh_cofactors(const Factored& form, const Weights& weights, Meter& meter) {
  const Weighted semiring(form, weights);
  const auto values = evaluate(form, semiring, Keep::kAll, meter);
  const mpz_class scale = semiring.scale(values[form.root()], meter);
  std::vector<mpz_class> by_node(form.size());
  by_node[form.root()] = scale;
  const mpz_class weight = values[form.root()].numerator * scale;
  Weights given = derivatives(form, semiring, values, std::move(by_node), meter);
  for (Var var = 0; var < form.width(); ++var) {
    meter.tick(steps_for(weight));
    const Lit one = literal(var), zero = literal(var, true);
    if (semiring.totals[var] == 0) {
      for (Lit lit : {one, zero}) given[lit] = weigh_given(lit, form, weights, meter);
      continue;
    }
    // The cubes that leave the variable free count for both its values.
    const mpz_class free = exact_quotient(left_free(var, weight, weights, given), semiring.totals[var]);
    for (Lit lit : {one, zero}) given[lit] += free;
  }
  return {weight, std::move(given)};
}

Marginals weigh_marginals(const Factored& form, const Weights& weights, Meter& meter) {
  const Weighted semiring(form, weights);
  if (std::count(semiring.totals.begin(), semiring.totals.end(), 0) > 0)
    return from_cofactors(weigh_cofactors(form, weights, meter), weights);
  const auto values = evaluate(form, semiring, Keep::kAll, meter);
  if (values[form.root()].numerator == 0) return std::nullopt;
  const Factors factors(form);
  std::vector<mpz_class> by_node(form.size());
  for (Id sum : factors.sums) by_node[sum] = 1;
  const Weights by_literal = derivatives(form, semiring, values, std::move(by_node), meter);
  std::vector<Quotient> marginals;
  for (Var var = 0; var < form.width(); ++var) {
    const mpz_class &all = values[factors.sum_of[var]].numerator, &total = semiring.totals[var];
    meter.tick(steps_for(all));
    const mpz_class given_one = total * by_literal[literal(var)] + left_free(var, all, weights, by_literal);
    marginals.emplace_back(weights[literal(var)] * given_one, total * all);
  }
  for (Lit lit : factors.literals) marginals[var_of(lit)] = {lit == literal(var_of(lit)) ? 1 : 0, 1};
  return marginals;
}

}  // namespace kc
