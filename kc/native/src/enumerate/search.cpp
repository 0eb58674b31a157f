#include "enumerate/search.hpp"

#include <optional>

#include "enumerate/brancher.hpp"
#include "logic/factored.hpp"

namespace kc {
namespace {

class Search {
 public:
  Search(const Circuit& circuit, Meter& meter)
      : circuit_(circuit), brancher_(circuit, meter), countermodel_(2 * circuit.inputs()) {
    // In a CNF with nothing hidden, a path that leaves a clause open never entails the formula.
    if (!circuit.is_clausal() || circuit.relevant() < circuit.inputs())
      n_.emplace(circuit.encode_n(Encoding::kTseitin), 0, meter);
  }

  void list(const Lits& region, Quota& quota, Batch& batch) {
    const size_t before = batch.rest.size();
    if (brancher_.restart(region)) descend(brancher_.whole(), 0, quota, batch);
    std::reverse(batch.rest.begin() + before, batch.rest.end());
  }

  // Adds the satisfiable paths one decision below `path`. There are none if it is a cube.
  void expand(const Lits& path, std::vector<Lits>& below) {
    [[maybe_unused]] const bool has_model = brancher_.restart(path);
    assert(has_model);
    Component component;
    size_t tried = 0;
    const Var var = choose(brancher_.whole(), tried, component);
    if (var == kNone) return;
    for (Lit lit : {literal(var), literal(var, true)}) {
      if (brancher_.push(lit, component)) below.push_back(brancher_.path());
      brancher_.pop();
    }
  }
  bool is_satisfiable() { return brancher_.restart({}); }

 private:
  void descend(const Component& above, size_t tried, Quota& quota, Batch& batch) {
    Component residual;
    const Var var = choose(above, tried, residual);
    if (var == kNone) return batch.cubes.push_lits(assigned());
    const Component& component = residual.nodes.empty() ? above : residual;
    const Lit first = brancher_.in_model(var);
    for (Lit lit : {first, negate(first)}) {
      if (quota.is_met(batch.cubes)) {
        batch.rest.push_back({brancher_.path(), Cubes(circuit_.relevant())});
        batch.rest.back().cube.push_back(lit);
        continue;
      }
      if (brancher_.push(lit, component)) descend(component, tried, quota, batch);
      brancher_.pop();
    }
  }

  // The next decision, or kNone if the path entails the function. Finding the residual takes a pass over the
  // component, so a large one is good for several decisions, of which `tried` are used up.
  Var choose(const Component& component, size_t& tried, Component& residual) {
    constexpr size_t kLarge = 8192;          // nodes; a smaller component is cheap to scan every time
    constexpr size_t kNodesPerChoice = 128;  // so a decision pays for a pass over that many
    while (tried < component.choices.size() && component.choices.size() > 1) {
      const Var var = component.choices[tried].input;
      ++tried;
      if (brancher_.is_needed(var)) return is_refuted_in_n() ? kNone : var;
    }
    std::vector<Component> left = brancher_.residual(component, false);
    if (left.empty() || is_refuted_in_n()) return kNone;
    residual = std::move(left[0]);
    residual.keep_best(residual.nodes.size() < kLarge ? 1 : residual.nodes.size() / kNodesPerChoice);
    tried = 1;
    return residual.choices[0].input;
  }

  const Lits& assigned() {
    assigned_.clear();
    for (Lit lit : brancher_.solver().trail())
      if (var_of(lit) < circuit_.relevant()) assigned_.push_back(lit);
    return assigned_;
  }

  // Whether the path, with the model's hidden inputs, leaves the negation no model. A "no" may be wrong:
  // that only costs cubes.
  bool is_refuted_in_n() {
    constexpr uint64_t kConflicts = 200;  // a harder refutation costs more than the cubes that it saves
    if (!n_) return false;
    Lits assumptions;
    for (Var var = circuit_.relevant(); var < circuit_.inputs(); ++var)
      assumptions.push_back(brancher_.in_model(var));
    for (Lit lit : assigned()) assumptions.push_back(lit);
    auto agrees = [&](Lit lit) { return countermodel_[lit]; };
    if (!assumptions.empty() && std::all_of(assumptions.begin(), assumptions.end(), agrees)) return false;
    const Answer answer = n_->solve(assumptions, kConflicts);
    if (answer == Answer::kSat)
      for (Lit lit = 0; lit < countermodel_.size(); ++lit) countermodel_[lit] = n_->is_true(lit);
    return answer == Answer::kUnsat;
  }

  const Circuit& circuit_;
  Brancher brancher_;
  std::optional<Solver> n_;
  std::vector<uint8_t> countermodel_;  // N's last model, by literal
  Lits assigned_;
};

}  // namespace

Batch enumerate_search(const Circuit& circuit, std::vector<Region> regions, size_t cubes, Meter& meter) {
  Batch batch{Cubes(circuit.relevant()), std::move(regions)};
  Quota quota(cubes, meter);
  Search search(circuit, meter);
  while (!batch.rest.empty() && !quota.is_met(batch.cubes)) {
    const Lits region = std::move(batch.rest.back().cube);
    batch.rest.pop_back();
    search.list(region, quota, batch);
  }
  return batch;
}

double estimate_search(const Circuit& circuit, Meter& meter) {
  constexpr size_t kKept = 12;  // of each level: enough for an order of magnitude
  Search search(circuit, meter);
  Random random(0);
  std::vector<Lits> level;
  if (search.is_satisfiable()) level.emplace_back();
  double leaves = 0;
  double weight = 1;  // how many nodes each one that is kept stands for
  try {
    while (!level.empty() && weight < Factored::kSaturated) {
      std::vector<Lits> below;
      size_t ended = 0;
      for (const Lits& path : level) {
        const size_t before = below.size();
        search.expand(path, below);
        if (below.size() == before) ++ended;
      }
      leaves += weight * ended;
      level = std::move(below);
      if (level.size() <= kKept) continue;
      weight *= double(level.size()) / kKept;
      random.shuffle(level);
      level.resize(kKept);
    }
  } catch (const OutOfSteps&) {
    // Each node of the last whole level has a cube below it at least.
  }
  return std::min(leaves + weight * level.size(), Factored::kSaturated);
}

}  // namespace kc
