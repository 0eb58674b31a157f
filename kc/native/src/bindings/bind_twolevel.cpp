// The two-level minimisers.
#include "bindings/bind.hpp"
#include "twolevel/covering/search.hpp"
#include "twolevel/disjoint/anneal.hpp"
#include "twolevel/disjoint/candidates.hpp"
#include "twolevel/espresso/loop.hpp"
#include "twolevel/espresso/sparse.hpp"
#include "twolevel/exclusive/anneal.hpp"
#include "twolevel/phase/search.hpp"
#include "twolevel/redundant.hpp"

namespace kc {
namespace {

void require_columns(const std::vector<Var>& columns, size_t width, size_t inputs) {
  require(columns.size() == width, "each variable needs a column");
  for (size_t k = 0; k < width; ++k)
    require(columns[k] < inputs && (k == 0 || columns[k - 1] < columns[k]), "the columns must ascend");
}

Pla join(size_t inputs, const std::vector<Cubes>& covers, const std::vector<std::vector<Var>>& columns,
         Meter& meter) {
  require(covers.size() == columns.size(), "each cover needs its columns");
  for (size_t k = 0; k < covers.size(); ++k) require_columns(columns[k], covers[k].width(), inputs);
  return Pla::join(checked_width(inputs), covers, columns, meter);
}

// Runs `work(meter)` on a PLA and on its specification, if it has one.
template <class Work>
auto run_on_pla(const Pla& pla, Specification* spec, const Budget& budget, Work&& work) {
  require(!spec || (spec->shape().inputs == pla.shape.inputs && spec->shape().outputs == pla.shape.outputs),
          "the specification has another shape");
  return run_budgeted(pla.shape.inputs, budget, [&](Meter& meter) {
    if (spec) spec->use(meter);
    return work(meter);
  });
}

template <auto separate>
std::optional<Pla> separated(const Pla& pla, Specification& spec, size_t limit, uint64_t steps,
                             const Budget& budget) {
  return run_on_pla(pla, &spec, budget, [&](Meter& meter) {
    std::optional<Pla> disjoint;
    meter.attempt(steps, [&] { disjoint = {pla.shape, separate(pla, spec, limit, meter)}; });
    return disjoint;
  });
}

std::optional<Pla> induced(Specification& spec, uint64_t steps, const Budget& budget) {
  return run_budgeted(spec.shape().inputs, budget, [&](Meter& meter) {
    spec.use(meter);
    std::optional<Rows> rows;
    meter.attempt(steps, [&] { rows = spec.induced_rows(); });
    return rows ? std::optional(Pla{spec.shape(), std::move(*rows)}) : std::nullopt;
  });
}

template <auto pass>
Pla improved(const Pla& pla, Specification& spec, uint64_t steps, const Budget& budget) {
  return run_on_pla(pla, &spec, budget, [&](Meter& meter) {
    return Pla{pla.shape, merge_equal_cubes(pass(spec, pla.rows, steps, meter))};
  });
}

void add_output(Specification& spec, const Diagram& diagram, const std::vector<Var>& columns,
                const Budget& budget) {
  require_columns(columns, diagram.width, spec.shape().inputs);
  run_budgeted(diagram.width, budget, [&](Meter&) {
    spec.add_output(diagram, columns);
    return true;
  });
}

auto cover(const Pla& pla, uint32_t output, const std::vector<Var>& columns) {
  require(output < pla.shape.outputs, "no such output");
  require_columns(columns, columns.size(), pla.shape.inputs);
  return pla.cover(output, columns);
}

Pla annealed(const Pla& pla, Specification* spec, uint64_t seed, uint64_t steps, const Budget& budget) {
  return run_on_pla(pla, spec, budget, [&](Meter& meter) {
    return Pla{pla.shape, merge_equal_cubes(anneal_rows(pla, spec, steps, seed, meter))};
  });
}

Pla annealed_exclusive(const Pla& pla, Specification* spec, uint64_t seed, uint64_t steps,
                       const Budget& budget) {
  return run_on_pla(pla, spec, budget, [&](Meter& meter) {
    return Pla{pla.shape, anneal_exclusive(pla, spec, steps, seed, meter)};
  });
}

auto with_best_phases(const Pla& pla, const Pla& complements, Specification& spec,
                      const std::vector<bool>& is_free, const std::vector<std::vector<bool>>& starts,
                      bool overlap, uint64_t steps_per_pair, uint64_t steps, const Budget& budget) {
  require(complements.shape.inputs == pla.shape.inputs && complements.shape.outputs == pla.shape.outputs,
          "the complements have another shape");
  require(is_free.size() == pla.shape.outputs, "each output must be free or not");
  require(!starts.empty(), "the search needs a start");
  for (const std::vector<bool>& flips : starts)
    require(flips.size() == is_free.size(), "a start has another shape");
  return run_on_pla(pla, &spec, budget, [&](Meter& meter) {
    std::vector<std::pair<Pla, std::vector<bool>>> found;
    for (Phased& phased : search_phases(spec, pla.rows, complements.rows, is_free, starts, overlap,
                                        steps_per_pair, steps, meter))
      found.emplace_back(Pla{pla.shape, std::move(phased.rows)}, std::move(phased.is_flipped));
    return found;
  });
}

void complement(Specification& spec, uint32_t output) {
  require(output < spec.shape().outputs, "no such output");
  spec.complement(output);
}

auto searched(const Pla& pla, Specification& spec, uint64_t patience, uint64_t steps, const Budget& budget) {
  return run_on_pla(pla, &spec, budget, [&](Meter& meter) {
    SearchResult found = search_rows(spec, pla.rows, steps, patience, meter);
    return std::pair(Pla{pla.shape, std::move(found.rows)}, found.bound);
  });
}

}  // namespace

void bind_twolevel(nb::module_& module) {
  module.def("anneal", budgeted<const Cubes&, uint64_t, uint64_t>(anneal_cover));
  module.def("cancel_pairs", budgeted<const Cubes&>(cancel_pairs));
  module.def("drop_redundant", budgeted<const Cubes&>(drop_redundant));

  nb::class_<Specification>(module, "Specification")
      .def(nb::init<size_t>())
      .def("add_output", &add_output)
      .def("complement", &complement)
      .def("induce", &induced);

  nb::class_<Pla>(module, "Pla")
      .def_static("join",
                  budgeted<size_t, const std::vector<Cubes>&, const std::vector<std::vector<Var>>&>(join))
      .def("__len__", [](const Pla& pla) { return pla.rows.size(); })
      .def_prop_ro("cost", [](const Pla& pla) { return cost(pla.rows); })
      .def("cover", &cover)
      .def("espresso", &improved<espresso_loop>)
      .def("search", &searched)
      .def("make_sparse", &improved<make_sparse>)
      .def("rewire", &improved<rewire_rows>)
      .def("make_disjoint", &separated<make_rows_disjoint>)
      .def("tree", &separated<tree_rows>)
      .def("search_phases", &with_best_phases)
      .def("anneal_exclusive", &annealed_exclusive, nb::arg().none(), nb::arg(), nb::arg(), nb::arg())
      .def("anneal", &annealed, nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
}

}  // namespace kc
