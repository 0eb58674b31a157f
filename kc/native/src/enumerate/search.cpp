#include "enumerate/search.hpp"

#include <optional>

#include "enumerate/explorer.hpp"
#include "logic/factored.hpp"

namespace kc {
namespace {

class Search {
 public:
  Search(const Circuit& circuit, Meter& meter)
      : circuit_(circuit), explorer_(circuit, meter), countermodel_(2 * circuit.inputs()) {
    // In a CNF with nothing hidden, a path that leaves a clause open never entails the formula.
    if (!circuit.is_clausal() || circuit.relevant() < circuit.inputs())
      n_.emplace(circuit.encode_n(Encoding::kTseitin), 0, meter);
  }

  void list(const Lits& region, Quota& quota, Batch& batch) {
    const size_t before = batch.rest.size();
    if (explorer_.restart(region)) descend(explorer_.whole(), 0, quota, batch);
    std::reverse(batch.rest.begin() + before, batch.rest.end());
  }

  // Adds the satisfiable paths one decision below `path`. There are none if it is a cube.
  void expand(const Lits& path, std::vector<Lits>& below) {
    explorer_.restart(path);
    Residue residue;
    size_t tried = 0;
    const Var var = choose(explorer_.whole(), tried, residue);
    if (var == kNone) return;
    for (Lit lit : {literal(var), literal(var, true)}) {
      if (explorer_.push(lit, residue)) below.push_back(explorer_.path());
      explorer_.pop();
    }
  }
  bool is_satisfiable() { return explorer_.restart({}); }

 private:
  void descend(const Residue& above, size_t tried, Quota& quota, Batch& batch) {
    Residue narrowed;
    const Var var = choose(above, tried, narrowed);
    if (var == kNone) return batch.cubes.push_lits(assigned());
    const Residue& residue = narrowed.nodes.empty() ? above : narrowed;
    const Lit first = explorer_.witnessed(var);
    for (Lit lit : {first, negate(first)}) {
      if (quota.is_met(batch.cubes)) {
        batch.rest.emplace_back(Region{explorer_.path(), Cubes(circuit_.relevant())}).cube.push_back(lit);
        continue;
      }
      if (explorer_.push(lit, residue)) descend(residue, tried, quota, batch);
      explorer_.pop();
    }
  }

  // The next decision, or kNone if the path entails the function. Narrowing takes a pass over the residue,
  // so a large one is good for several decisions, of which `tried` are used up.
  Var choose(const Residue& residue, size_t& tried, Residue& narrowed) {
    constexpr size_t kLarge = 8192, kNodesPerChoice = 128;
    while (tried < residue.choices.size() && residue.choices.size() > 1)
      if (const Var var = residue.choices[tried++].second; explorer_.matters(var))
        return is_refuted_in_n() ? kNone : var;
    std::vector<Residue> left = explorer_.narrow(residue, false);
    if (left.empty() || is_refuted_in_n()) return kNone;
    narrowed = std::move(left[0]);
    narrowed.keep_best(narrowed.nodes.size() < kLarge ? 1 : narrowed.nodes.size() / kNodesPerChoice);
    tried = 1;
    return narrowed.choices[0].second;
  }

  const Lits& assigned() {
    assigned_.clear();
    for (Lit lit : explorer_.solver().trail())
      if (var_of(lit) < circuit_.relevant()) assigned_.push_back(lit);
    return assigned_;
  }

  // Whether the path, with the witness's hidden inputs, leaves the negation no model. A "no" may be wrong:
  // that only costs cubes.
  bool is_refuted_in_n() {
    constexpr uint64_t kConflicts = 200;
    if (!n_) return false;
    Lits assumptions;
    for (Var var = circuit_.relevant(); var < circuit_.inputs(); ++var)
      assumptions.push_back(explorer_.witnessed(var));
    for (Lit lit : assigned()) assumptions.push_back(lit);
    auto agrees = [&](Lit lit) { return countermodel_[lit]; };
    if (!assumptions.empty() && std::all_of(assumptions.begin(), assumptions.end(), agrees)) return false;
    const Answer answer = n_->solve(assumptions, kConflicts);
    if (answer == Answer::kSat)
      for (Lit lit = 0; lit < countermodel_.size(); ++lit) countermodel_[lit] = n_->is_true(lit);
    return answer == Answer::kUnsat;
  }

  const Circuit& circuit_;
  Explorer explorer_;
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
  constexpr size_t kKept = 12;
  Search search(circuit, meter);
  Random random(0);
  std::vector<Lits> level(search.is_satisfiable());
  double leaves = 0, weight = 1;  // of each node that is kept
  try {
    while (!level.empty() && weight < Factored::kCountless) {
      std::vector<Lits> below;
      size_t ended = 0;
      for (const Lits& path : level) {
        const size_t before = below.size();
        search.expand(path, below);
        ended += below.size() == before;
      }
      leaves += weight * ended;
      level = std::move(below);
      if (level.size() <= kKept) continue;
      weight *= double(level.size()) / kKept;
      random.shuffle(level);
      level.resize(kKept);
    }
  } catch (const OutOfSteps&) {
  }
  return std::min(leaves + weight * level.size(), Factored::kCountless);
}

}  // namespace kc
