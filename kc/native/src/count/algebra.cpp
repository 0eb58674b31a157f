#include "count/algebra.hpp"

#include <cstring>

namespace kc {
namespace {

// Its length in limbs, which is negative if the number is, and then the limbs.
void save_number(const mpz_class& number, std::string& bytes) {
  const size_t limbs = mpz_size(number.get_mpz_t());
  const int32_t signed_limbs = sgn(number) * int32_t(limbs);
  bytes.append(reinterpret_cast<const char*>(&signed_limbs), sizeof signed_limbs);
  bytes.append(reinterpret_cast<const char*>(mpz_limbs_read(number.get_mpz_t())), limbs * sizeof(mp_limb_t));
}

// Takes it off the front of `bytes`.
void load_number(std::string_view& bytes, mpz_class& number) {
  int32_t signed_limbs;
  std::memcpy(&signed_limbs, bytes.data(), sizeof signed_limbs);
  bytes.remove_prefix(sizeof signed_limbs);
  const size_t limbs = std::abs(signed_limbs);
  if (limbs == 0) return;
  std::memcpy(mpz_limbs_write(number.get_mpz_t(), limbs), bytes.data(), limbs * sizeof(mp_limb_t));
  mpz_limbs_finish(number.get_mpz_t(), signed_limbs);
  bytes.remove_prefix(limbs * sizeof(mp_limb_t));
}

}  // namespace

CountAlgebra::CountAlgebra(const Formula& formula, const Weights& weights, Meter& meter)
    : is_weighted_(!weights.empty()), constant_(one()) {
  if (!is_weighted_) return;
  require(weights.size() == 2 * formula.width, "each literal needs a weight");
  auto weight_of = [&](const Lits& lits) {
    std::vector<mpz_class> factors;
    for (Lit lit : lits) factors.push_back(weights[lit]);
    return product_of(std::move(factors), meter);
  };
  for (const Lits& lits : formula.originals) weights_.push_back(weight_of(lits));
  for (Var var = 0; var < formula.variables(); ++var)
    sums_.push_back(weights_[literal(var)] + weights_[literal(var, true)]);
  Lits outside = formula.fixed;
  for (Var var : formula.determined) {
    require(weights[literal(var)] == weights[literal(var, true)], "a weighted variable was not frozen");
    outside.push_back(literal(var));
  }
  constant_.weight = weight_of(outside);
}

void CountAlgebra::save(const Total& total, std::string& bytes) const {
  save_number(total.models, bytes);
  if (is_weighted_) save_number(total.weight, bytes);
}

Total CountAlgebra::load(std::string_view bytes) const {
  Total total;
  load_number(bytes, total.models);
  if (is_weighted_) load_number(bytes, total.weight);
  assert(bytes.empty());
  return total;
}

FormAlgebra::Value FormAlgebra::guarded(const Lits& lits, Value node) {
  for (Lit lit : lits) node = form_.guard(lit, node);
  return node;
}

// One variable of the user's is left out of the cube. Several that are equal need a cube for each value.
void FormAlgebra::times_free(Value& product, Var var) {
  if (formula_.originals[literal(var)].size() == 1) return;
  const Value if_true = guarded(formula_.originals[literal(var)], product);
  const Value if_false = guarded(formula_.originals[literal(var, true)], product);
  product = form_.sum(if_true, if_false);
}

void FormAlgebra::save(Value node, std::string& bytes) const {
  bytes.append(reinterpret_cast<const char*>(&node), sizeof node);
}

FormAlgebra::Value FormAlgebra::load(std::string_view bytes) const {
  Value node;
  assert(bytes.size() == sizeof node);
  std::memcpy(&node, bytes.data(), sizeof node);
  return node;
}

}  // namespace kc
