// The questions that a factored form answers.
#include "bindings/bind.hpp"
#include "bindings/integers.hpp"
#include "count/extender.hpp"
#include "form/query/floats.hpp"
#include "form/query/marginals.hpp"
#include "form/query/pick.hpp"

namespace kc {
namespace {

mpz_class count(const Factored& form, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return count_models(form, meter); });
}

mpz_class weigh(const Factored& form, const Weights& weights, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return weigh_models(form, weights, meter); });
}

std::pair<mpz_class, Weights> cofactors(const Factored& form, const Weights& weights, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) {
    Cofactors found = weigh_cofactors(form, weights, meter);
    return std::pair(std::move(found.weight), std::move(found.given));
  });
}

Marginals marginals(const Factored& form, const Weights& weights, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget,
                      [&](Meter& meter) { return weigh_marginals(form, weights, meter); });
}

nb::bytes packed(const std::vector<double>& numbers) {
  return nb::bytes(numbers.data(), numbers.size() * sizeof(double));
}

auto floats(const Factored& form, const nb::bytes& weights, size_t vectors, bool differentiates,
            const Budget& budget) {
  require(vectors <= UINT32_MAX && weights.size() == vectors * 2 * form.width() * sizeof(double),
          "each literal needs a weight in each vector");
  const double* numbers = static_cast<const double*>(weights.data());
  const FloatAnswers answers = run_budgeted(kNoRecursion, budget, [&](Meter& meter) {
    return weigh_in_floats(form, numbers, vectors, differentiates, meter);
  });
  return std::tuple(packed(answers.weights), packed(answers.marginals), packed(answers.sensitivities));
}

Lits heaviest(const Factored& form, const Weights& weights, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget,
                      [&](Meter& meter) { return heaviest_cube(form, weights, meter); });
}

void make_index(CubeIndex* self, const Factored& form, const Budget& budget) {
  new (self)
      CubeIndex(run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return CubeIndex(form, meter); }));
}

Lits cube_at(const CubeIndex& index, const mpz_class& number, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return index.cube(number, meter); });
}

mpz_class product(const std::vector<mpz_class>& factors, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return product_of(factors, meter); });
}

std::pair<mpz_class, mpz_class> lowest_terms(const mpz_class& numerator, const mpz_class& denominator) {
  require(denominator > 0, "the denominator must be positive");
  const mpz_class common = gcd(numerator, denominator);
  return {numerator / common, denominator / common};
}

void make_sampler(Sampler* self, const Factored& form, const Weights& weights, uint64_t seed,
                  const Budget& budget) {
  new (self) Sampler(
      run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return Sampler(form, weights, seed, meter); }));
}

// A draw is so short that it keeps the GIL, which also keeps two threads from drawing at once.
Lits draw(Sampler& sampler, const Budget& budget) {
  Meter meter(budget, nullptr);
  return sampler.draw(meter);
}

void make_extender(ModelExtender* self, const Circuit& circuit, const Budget& budget) {
  new (self) ModelExtender(
      run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return ModelExtender(circuit, meter); }));
}

std::vector<int> extend(ModelExtender& extender, const Lits& lits, const Budget& budget) {
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return extender.extend(lits, meter); });
}

}  // namespace

void bind_queries(nb::module_& module) {
  module.def("count_models", &count);
  module.def("weigh_models", &weigh);
  module.def("weigh_cofactors", &cofactors);
  module.def("weigh_marginals", &marginals);
  module.def("weigh_in_floats", &floats);
  module.def("heaviest_cube", &heaviest);
  module.def("product", &product);
  module.def("lowest_terms", &lowest_terms, nb::call_guard<nb::gil_scoped_release>());
  module.def("decimal", [](const mpz_class& number) { return number.get_str(); });
  nb::class_<Sampler>(module, "Sampler")
      .def("__init__", &make_sampler)
      .def_prop_ro("can_draw", &Sampler::can_draw)
      .def("draw", &draw);
  nb::class_<CubeIndex>(module, "CubeIndex")
      .def("__init__", &make_index)
      .def_prop_ro("size", &CubeIndex::size)
      .def("cube", &cube_at);
  nb::class_<ModelExtender>(module, "ModelExtender").def("__init__", &make_extender).def("extend", &extend);
}

}  // namespace kc
