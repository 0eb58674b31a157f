// Counts, weights and samples.
#include "bindings/bind.hpp"
#include "bindings/integers.hpp"
#include "count/completion.hpp"
#include "count/evaluate.hpp"

namespace kc {
namespace {

mpz_class count(const Factored& form, const Budget& budget) {
  return supervised(kNoRecursion, budget, [&](Meter& meter) { return count_models(form, meter); });
}

mpz_class weigh(const Factored& form, const Weights& weights, const Budget& budget) {
  return supervised(kNoRecursion, budget, [&](Meter& meter) { return weigh_models(form, weights, meter); });
}

mpz_class product(const std::vector<mpz_class>& factors, const Budget& budget) {
  return supervised(kNoRecursion, budget, [&](Meter& meter) { return product_of(factors, meter); });
}

std::pair<mpz_class, mpz_class> lowest_terms(const mpz_class& numerator, const mpz_class& denominator) {
  require(denominator > 0, "the denominator must be positive");
  const mpz_class common = gcd(numerator, denominator);
  return {numerator / common, denominator / common};
}

void make_sampler(Sampler* self, const Factored& form, uint64_t seed, const Budget& budget) {
  new (self)
      Sampler(supervised(kNoRecursion, budget, [&](Meter& meter) { return Sampler(form, seed, meter); }));
}

// A draw is so short that it keeps the GIL, which also keeps two threads from drawing at once.
Lits draw(Sampler& sampler, const Budget& budget) {
  Meter meter(budget, nullptr);
  return sampler.draw(meter);
}

void make_completion(Completion* self, const Circuit& circuit, const Budget& budget) {
  new (self)
      Completion(supervised(kNoRecursion, budget, [&](Meter& meter) { return Completion(circuit, meter); }));
}

std::vector<int> complete(Completion& completion, const Lits& lits, const Budget& budget) {
  return supervised(kNoRecursion, budget, [&](Meter& meter) { return completion.complete(lits, meter); });
}

}  // namespace

void bind_count(nb::module_& module) {
  module.def("count_models", &count);
  module.def("weigh_models", &weigh);
  module.def("product", &product);
  module.def("lowest_terms", &lowest_terms, nb::call_guard<nb::gil_scoped_release>());
  module.def("decimal", [](const mpz_class& number) { return number.get_str(); });
  nb::class_<Sampler>(module, "Sampler").def("__init__", &make_sampler).def("draw", &draw);
  nb::class_<Completion>(module, "Completion").def("__init__", &make_completion).def("complete", &complete);
}

}  // namespace kc
