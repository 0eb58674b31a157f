#include "enumerate/brancher.hpp"

#include <algorithm>

namespace kc {

void Component::keep_best(size_t count) {
  count = std::min(count, choices.size());
  auto better = [](Choice a, Choice b) {
    if (a.score != b.score) return a.score > b.score;
    return a.input < b.input;
  };
  std::partial_sort(choices.begin(), choices.begin() + count, choices.end(), better);
  choices.resize(count);
}

Brancher::Brancher(const Circuit& circuit, Meter& meter)
    : circuit_(circuit),
      meter_(meter),
      solver_(circuit.encode_p(Encoding::kTseitin), 0, meter),
      model_(circuit.inputs()),
      value_(circuit.nodes()),
      weight_(circuit.nodes()),
      parents_(circuit.nodes()),
      component_of_(circuit.nodes()),
      reached_(circuit.nodes()) {
  for (Var node = 0; node < circuit.nodes(); ++node) whole_.nodes.push_back(literal(node));
}

bool Brancher::find_model() {
  if (solver_.solve(path_) != Answer::kSat) return false;
  for (Var var = 0; var < circuit_.inputs(); ++var) model_[var] = solver_.is_true(literal(var));
  return solver_.assume(path_);
}

// Tries the old model with the assigned inputs overwritten, which often saves a search.
bool Brancher::repair_model(const Component& component) {
  auto holds = [&](Lit lit) {
    return solver_.is_true(lit) || (!solver_.is_false(lit) && value_[var_of(lit)] != is_negated(lit));
  };
  meter_.tick(component.nodes.size());
  for (Lit entry : component.nodes) {
    const Var node = var_of(entry);
    if (node < circuit_.inputs()) {
      value_[node] = solver_.is_free(node) ? model_[node] : solver_.is_true(literal(node));
    } else {
      const Lits& operands = circuit_.operands(node);
      value_[node] = std::all_of(operands.begin(), operands.end(), holds);
      if (value_[node] && must_be_false(node)) return false;
    }
  }
  for (Lit entry : component.nodes) {
    if (var_of(entry) >= circuit_.inputs()) break;
    model_[var_of(entry)] = value_[var_of(entry)];
  }
  return true;
}

bool Brancher::restart(const Lits& path) {
  path_ = path;
  return find_model();
}

bool Brancher::push(Lit lit, const Component& component) {
  assert(var_of(lit) < circuit_.relevant());
  path_.push_back(lit);
  if (!solver_.assume(path_)) return false;
  return lit == in_model(var_of(lit)) || repair_model(component) || find_model();
}

// The number of unassigned operands, or 0 if a false one settles the gate.
size_t Brancher::open_operands(Var gate) const {
  size_t open = 0;
  for (Lit operand : circuit_.operands(gate)) {
    if (solver_.is_false(operand)) return 0;
    open += !solver_.is_true(operand);
  }
  return open;
}

// One pass from the constraints down finds the live nodes, joins those that touch, and hands down
// weight: an input is a good decision if it weighs on many short constraints.
void Brancher::find_live(const Component& component) {
  assert(std::is_sorted(component.nodes.begin(), component.nodes.end()));
  meter_.tick(2 * component.nodes.size());
  reached_.clear();
  live_.clear();
  for (auto entry = component.nodes.rbegin(); entry != component.nodes.rend(); ++entry) {
    const Var node = var_of(*entry);
    const bool constraint = node >= circuit_.inputs() && must_be_false(node);
    if (!constraint && !reached_.has(node)) continue;
    const size_t open = open_operands(node);
    if (constraint && !open) continue;
    live_.push_back(literal(node, constraint));
    component_of_[node] = kNone;
    if (!open) continue;
    if (constraint) {
      parents_[node] = node;
      weight_[node] = 1.0f / std::max<size_t>(open - 1, 1);
    }
    const float share = weight_[node] / open;
    const Var group = find_root(parents_, node);
    for (Lit operand : circuit_.operands(node)) {
      if (solver_.is_true(operand)) continue;
      if (reached_.insert(var_of(operand))) {
        weight_[var_of(operand)] = 0;
        parents_[var_of(operand)] = group;
      } else {
        parents_[find_root(parents_, var_of(operand))] = group;
      }
      weight_[var_of(operand)] += share;
    }
  }
}

// Relevant inputs come first, so a group that has no component by the time they are done needs none.
std::vector<Component> Brancher::residual(const Component& component, bool separate) {
  find_live(component);
  std::vector<Component> found;
  for (auto entry = live_.rbegin(); entry != live_.rend(); ++entry) {
    const Var node = var_of(*entry);
    uint32_t& index = component_of_[find_root(parents_, node)];
    if (node < circuit_.relevant()) {
      if (index == kNone) {
        if (separate || found.empty()) found.emplace_back();
        index = found.size() - 1;
        if (found.size() == 1) found[0].nodes.reserve(live_.size());
      }
      found[index].choices.push_back({weight_[node], node});
    }
    if (index != kNone) found[index].nodes.push_back(*entry);
  }
  return found;
}

bool Brancher::is_needed(Var input) {
  if (fanouts_.empty()) {
    fanouts_.resize(circuit_.nodes());
    for (Var node = 0; node < circuit_.nodes(); ++node)
      for (Lit operand : circuit_.operands(node)) fanouts_[var_of(operand)].push_back(node);
  }
  if (!solver_.is_free(input)) return false;
  reached_.clear();
  std::vector<Var> stack{input};
  while (!stack.empty()) {
    const Var node = stack.back();
    stack.pop_back();
    meter_.tick(fanouts_[node].size());
    for (Var fanout : fanouts_[node]) {
      if (!reached_.insert(fanout) || !open_operands(fanout)) continue;
      if (must_be_false(fanout)) return true;
      stack.push_back(fanout);
    }
  }
  return false;
}

}  // namespace kc
