#include "simplify/simplify.hpp"

#include <algorithm>

namespace kc {
namespace {

void run(const Pass& pass, Formula& formula, const Frozen& frozen, Meter& meter) {
  const auto& [name, steps] = pass;
  if (name == "gates") {
    formula = formula.renumbered(find_gates(formula, frozen, meter));
  } else if (name == "probe") {
    probe(formula, steps, meter);
  } else if (name == "equivalences") {
    merge_equivalent_literals(formula, meter);
  } else if (name == "sweep") {
    sweep(formula, steps, meter);
  } else if (name == "subsume") {
    subsume(formula, steps, meter);
  } else if (name == "vivify") {
    vivify(formula, steps, meter);
  } else if (name == "define hidden") {
    define_hidden(formula, steps, meter);
  } else if (name == "define counted") {
    define_counted(formula, frozen, steps, meter);
  } else if (name == "drop unused") {
    eliminate_unused(formula, steps, meter);
  } else {
    require(name == "eliminate", "no such pass");
    eliminate(formula, steps, meter);
  }
  meter.tick(formula.variables());
  if (std::count(formula.roles.begin(), formula.roles.end(), Role::kRemoved)) formula = formula.compacted();
}

}  // namespace

bool is_frozen(const Formula& formula, const Frozen& frozen, Var var) {
  const Lits& own = formula.originals[literal(var)];
  return std::any_of(own.begin(), own.end(), [&](Lit lit) { return frozen[var_of(lit)]; });
}

Formula simplify(Formula formula, const Frozen& frozen, const Schedule& schedule, Meter& meter) {
  constexpr int kMaxRounds = 4;      // later ones hardly find anything
  constexpr double kMinGain = 0.02;  // of the literals, for a round to be followed by another
  assert(frozen.size() == formula.width);
  propagate_units(formula, meter);
  formula = formula.compacted();
  for (const Pass& pass : schedule.once) run(pass, formula, frozen, meter);
  for (int round = 0; round < kMaxRounds; ++round) {
    const size_t before = formula.literals();
    for (const Pass& pass : schedule.repeated) run(pass, formula, frozen, meter);
    if (formula.literals() >= (1 - kMinGain) * before) break;
  }
  return formula;
}

}  // namespace kc
