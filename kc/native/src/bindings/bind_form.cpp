// Factored forms: made from others, read and written.
#include "bindings/bind.hpp"
#include "form/builder.hpp"
#include "form/nnf/text.hpp"
#include "form/supports.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

Id checked(const FormBuilder& builder, Id id) {
  require(id < builder.nodes().size(), "no such node");
  return id;
}

void bind_builder(nb::module_& module) {
  nb::class_<FormBuilder>(module, "FormBuilder")
      .def("__init__", [](FormBuilder* self, size_t width) { new (self) FormBuilder(checked_width(width)); })
      .def("guard",
           [](FormBuilder& builder, Lit lit, Id node) {
             require(var_of(lit) < builder.nodes().width(), "no such variable");
             return builder.guard(lit, checked(builder, node));
           })
      .def("sum", [](FormBuilder& builder, Id a,
                     Id b) { return builder.sum(checked(builder, a), checked(builder, b)); })
      .def("product", [](FormBuilder& builder, Id a,
                         Id b) { return builder.product(checked(builder, a), checked(builder, b)); })
      .def("graft", budgeted<FormBuilder&, const Factored&, const Edges&>(&FormBuilder::graft))
      .def("form", [](const FormBuilder& builder,
                      Id root) { return builder.nodes().rooted_at(checked(builder, root)); })
      .def("__bytes__", [](const FormBuilder& builder) { return to_python(builder.nodes().bytes()); });
}

nb::bytes write_d4(const Factored& form, const Budget& budget) {
  auto write = [&](Meter& meter) { return d4_text(with_every_variable(form, meter), meter); };
  return to_python(run_budgeted(kNoRecursion, budget, write));
}

nb::bytes write_c2d(const Factored& form, const Budget& budget) {
  auto write = [&](Meter& meter) { return c2d_text(smoothed(form, meter), meter); };
  return to_python(run_budgeted(kNoRecursion, budget, write));
}

auto read(const nb::bytes& text, size_t max_variables, bool trusts_sums, const Budget& budget) {
  using Outcome = std::tuple<std::optional<Factored>, bool, size_t, std::string>;
  const std::string_view contents = view(text);
  return run_budgeted(kNoRecursion, budget, [&](Meter& meter) {
    try {
      ParseResult parsed = read_text(contents, max_variables, trusts_sums, meter);
      const Diagnostic warning = parsed.warning.value_or(Diagnostic{});
      return Outcome(std::move(parsed.form), parsed.states_width, warning.line, warning.message);
    } catch (const Diagnostic& error) {
      return Outcome(std::nullopt, false, error.line, error.message);
    }
  });
}

}  // namespace

void bind_form(nb::module_& module) {
  bind_builder(module);
  module.def("add_form", budgeted<Graph&, const Factored&, const Edges&>(add_form));
  module.def("write_d4", &write_d4);
  module.def("write_c2d", &write_c2d);
  module.def("read_nnf", &read);
}

}  // namespace kc
