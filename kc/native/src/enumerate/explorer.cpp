#include "enumerate/explorer.hpp"

#include <algorithm>

namespace kc {

void Residue::keep_best(size_t count) {
  count = std::min(count, choices.size());
  auto better = [](auto a, auto b) { return a.first != b.first ? a.first > b.first : a.second < b.second; };
  std::partial_sort(choices.begin(), choices.begin() + count, choices.end(), better);
  choices.resize(count);
}

Explorer::Explorer(const Circuit& circuit, Meter& meter)
    : circuit_(circuit),
      meter_(meter),
      solver_(circuit.encode_p(Encoding::kTseitin), 0, meter),
      witness_(circuit.inputs()),
      value_(circuit.nodes()),
      weight_(circuit.nodes()),
      leader_(circuit.nodes()),
      part_(circuit.nodes()),
      reached_(circuit.nodes()) {
  for (Var node = 0; node < circuit.nodes(); ++node) whole_.nodes.push_back(literal(node));
}

bool Explorer::find_witness() {
  if (solver_.solve(path_) != Answer::kSat) return false;
  for (Var var = 0; var < circuit_.inputs(); ++var) witness_[var] = solver_.is_true(literal(var));
  return solver_.assume(path_);
}

// Tries the old witness with the assigned inputs overwritten, which often saves a search.
bool Explorer::repair_witness(const Residue& residue) {
  auto holds = [&](Lit lit) {
    return solver_.is_true(lit) || (!solver_.is_false(lit) && value_[var_of(lit)] != is_negated(lit));
  };
  meter_.tick(residue.nodes.size());
  for (Lit entry : residue.nodes) {
    const Var node = var_of(entry);
    if (node < circuit_.inputs()) {
      value_[node] = solver_.is_free(node) ? witness_[node] : solver_.is_true(literal(node));
    } else {
      const Lits& operands = circuit_.operands(node);
      value_[node] = std::all_of(operands.begin(), operands.end(), holds);
      if (value_[node] && must_be_false(node)) return false;
    }
  }
  for (Lit entry : residue.nodes) {
    if (var_of(entry) >= circuit_.inputs()) break;
    witness_[var_of(entry)] = value_[var_of(entry)];
  }
  return true;
}

bool Explorer::restart(const Lits& path) {
  path_ = path;
  return find_witness();
}

bool Explorer::push(Lit lit, const Residue& residue) {
  path_.push_back(lit);
  return solver_.assume(path_) &&
         (lit == witnessed(var_of(lit)) || repair_witness(residue) || find_witness());
}

// The number of unassigned operands, or 0 if a false one settles the gate.
size_t Explorer::open_operands(Var gate) const {
  size_t open = 0;
  for (Lit operand : circuit_.operands(gate)) {
    if (solver_.is_false(operand)) return 0;
    open += !solver_.is_true(operand);
  }
  return open;
}

Var Explorer::leader(Var node) {
  while (leader_[node] != node) node = leader_[node] = leader_[leader_[node]];
  return node;
}

// One pass from the constraints down finds the live nodes, joins them into parts, and hands down weight:
// an input is a good decision if it weighs on many short constraints.
std::vector<Residue> Explorer::narrow(const Residue& residue, bool separate) {
  meter_.tick(2 * residue.nodes.size());
  reached_.clear();
  live_.clear();
  for (auto entry = residue.nodes.rbegin(); entry != residue.nodes.rend(); ++entry) {
    const Var node = var_of(*entry);
    const bool constraint = node >= circuit_.inputs() && must_be_false(node);
    if (!constraint && !reached_.has(node)) continue;
    const size_t open = open_operands(node);
    if (constraint && !open) continue;
    live_.push_back(literal(node, constraint));
    part_[node] = kNone;
    if (!open) continue;
    if (constraint) {
      leader_[node] = node;
      weight_[node] = 1.0f / std::max<size_t>(open - 1, 1);
    }
    const float share = weight_[node] / open;
    const Var group = leader(node);
    for (Lit operand : circuit_.operands(node)) {
      if (solver_.is_true(operand)) continue;
      if (reached_.insert(var_of(operand))) {
        weight_[var_of(operand)] = 0;
        leader_[var_of(operand)] = group;
      } else {
        leader_[leader(var_of(operand))] = group;
      }
      weight_[var_of(operand)] += share;
    }
  }

  // Relevant inputs come first, so a group that has no part by the time they are done needs none.
  std::vector<Residue> parts;
  for (auto entry = live_.rbegin(); entry != live_.rend(); ++entry) {
    const Var node = var_of(*entry);
    uint32_t& part = part_[leader(node)];
    if (node < circuit_.relevant()) {
      if (part == kNone) {
        if (separate || parts.empty()) parts.emplace_back();
        part = parts.size() - 1;
        if (parts.size() == 1) parts[0].nodes.reserve(live_.size());
      }
      parts[part].choices.emplace_back(weight_[node], node);
    }
    if (part != kNone) parts[part].nodes.push_back(*entry);
  }
  return parts;
}

bool Explorer::matters(Var input) {
  if (users_.empty()) {
    users_.resize(circuit_.nodes());
    for (Var node = 0; node < circuit_.nodes(); ++node)
      for (Lit operand : circuit_.operands(node)) users_[var_of(operand)].push_back(node);
  }
  if (!solver_.is_free(input)) return false;
  reached_.clear();
  for (std::vector<Var> stack{input}; !stack.empty();) {
    const Var node = stack.back();
    stack.pop_back();
    meter_.tick(users_[node].size());
    for (Var user : users_[node]) {
      if (!reached_.insert(user) || !open_operands(user)) continue;
      if (must_be_false(user)) return true;
      stack.push_back(user);
    }
  }
  return false;
}

}  // namespace kc
