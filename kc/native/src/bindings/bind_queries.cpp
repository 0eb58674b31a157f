// The questions that a factored form answers.
#include "bindings/bind.hpp"
#include "bindings/integers.hpp"
#include "count/extender.hpp"
#include "form/query/floats.hpp"
#include "form/query/marginals.hpp"
#include "form/query/pick.hpp"

namespace kc {
namespace {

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

std::pair<mpz_class, mpz_class> lowest_terms(const mpz_class& numerator, const mpz_class& denominator) {
  require(denominator > 0, "the denominator must be positive");
  const mpz_class common = gcd(numerator, denominator);
  return {numerator / common, denominator / common};
}

// A draw is so short that it keeps the GIL, which also keeps two threads from drawing at once.
Lits draw(Sampler& sampler, const Budget& budget) {
  Meter meter(budget, nullptr);
  return sampler.draw(meter);
}

}  // namespace

void bind_queries(nb::module_& module) {
  module.def("count_models", budgeted<const Factored&>(count_models));
  module.def("weigh_models", budgeted<const Factored&, const Weights&>(weigh_models));
  module.def("weigh_cofactors", budgeted<const Factored&, const Weights&>(weigh_cofactors));
  module.def("weigh_marginals", budgeted<const Factored&, const Weights&>(weigh_marginals));
  module.def("weigh_in_floats", &floats);
  module.def("heaviest_cube", budgeted<const Factored&, const Weights&>(heaviest_cube));
  module.def("product", budgeted<const std::vector<mpz_class>&>(product_of));
  module.def("lowest_terms", &lowest_terms, nb::call_guard<nb::gil_scoped_release>());
  module.def("decimal", [](const mpz_class& number) { return number.get_str(); });
  nb::class_<Sampler>(module, "Sampler")
      .def("__init__", budgeted_init<Sampler, const Factored&, const Weights&, uint64_t>())
      .def_prop_ro("can_draw", &Sampler::can_draw)
      .def("draw", &draw);
  nb::class_<CubeIndex>(module, "CubeIndex")
      .def("__init__", budgeted_init<CubeIndex, const Factored&>())
      .def_prop_ro("size", &CubeIndex::size)
      .def("cube", budgeted<const CubeIndex&, const mpz_class&>(&CubeIndex::cube));
  nb::class_<ModelExtender>(module, "ModelExtender")
      .def("__init__", budgeted_init<ModelExtender, const Circuit&>())
      .def("extend", budgeted<ModelExtender&, const Lits&>(&ModelExtender::extend));
}

}  // namespace kc
