#include "logic/circuit.hpp"

#include <algorithm>

namespace kc {
namespace {

// Gathers the operands of wide ANDs out of two-input ones.
class Flattener {
 public:
  explicit Flattener(const Graph& graph) : graph_(graph), uses_(graph.nodes()), seen_(2 * graph.nodes()) {
    for (const auto& gate : graph.gates())
      for (Edge operand : gate) ++uses_[var_of(operand)];
  }

  // Edges whose conjunction is `top`, looking through at most `shared` gates that others use too.
  Edges conjuncts(Edge top, size_t shared) {
    Edges leaves, stack{top};
    seen_.clear();
    while (!stack.empty()) {
      const Edge edge = stack.back();
      stack.pop_back();
      if (edge == kTrue || !seen_.insert(edge)) continue;
      const bool is_shared = edge != top && uses_[var_of(edge)] != 1;
      if (graph_.is_gate(edge) && !is_negated(edge) && (!is_shared || shared > 0)) {
        if (is_shared) --shared;
        const auto [a, b] = graph_.operands(edge);
        // Chains hang on the later operand; opening it first lists leaves in the order they were joined.
        const bool chained = graph_.is_gate(b) && !is_negated(b);
        stack.push_back(chained ? a : b);
        stack.push_back(chained ? b : a);
      } else {
        leaves.push_back(edge);
      }
    }
    return leaves;
  }

  // Whether the conjunction that was gathered last holds an edge with both signs.
  bool is_contradictory(const Edges& leaves) const {
    return std::any_of(leaves.begin(), leaves.end(), [&](Edge leaf) { return seen_.has(negate(leaf)); });
  }

 private:
  const Graph& graph_;
  std::vector<uint32_t> uses_;
  Marks seen_;
};

}  // namespace

Circuit::Circuit(const Graph& graph, Edge root, size_t relevant)
    : relevant_(relevant), inputs_(graph.inputs()) {
  require(relevant <= inputs_, "more relevant inputs than inputs");
  // Hash-consing lets clauses share a prefix, which must not turn into a gate. The bound keeps this linear.
  constexpr size_t kSharedInClause = 64;
  Flattener flattener(graph);
  std::vector<Edges> violations, gates(graph.nodes());
  std::vector<bool> needed(graph.nodes());
  auto need = [&](const Edges& edges) {
    for (Edge edge : edges) needed[var_of(edge)] = true;
  };
  for (Edge clause : flattener.conjuncts(graph.checked(root), graph.nodes())) {
    Edges violation = flattener.conjuncts(negate(clause), kSharedInClause);
    if (flattener.is_contradictory(violation)) continue;
    need(violation);
    violations.push_back(std::move(violation));
  }
  for (Var node = graph.nodes() - 1; node > inputs_; --node) {
    if (!needed[node]) continue;
    gates[node] = flattener.conjuncts(literal(node), 0);
    need(gates[node]);
  }

  std::vector<Var> number(graph.nodes());
  auto add = [&](Edges& edges) {
    for (Edge& edge : edges) edge = literal(number[var_of(edge)], is_negated(edge));
    operands_.push_back(std::move(edges));
  };
  for (Var node = 1; node < graph.nodes(); ++node) {
    if (node > inputs_ && !needed[node]) continue;
    number[node] = operands_.size();
    add(gates[node]);
  }
  signals_ = operands_.size();
  for (Edges& violation : violations) add(violation);
}

// In the spirit of Jeroslow and Wang's rule: weight flows down from the clauses, and each gate divides what
// it gets among its operands.
std::vector<double> Circuit::literal_scores() const {
  std::vector<double> weight(2 * nodes());
  for (Var node = nodes(); node-- > inputs_;) {
    if (node >= signals_) weight[literal(node, true)] = 1;
    for (Lit operand : operands_[node])
      for (bool sign : {false, true})
        weight[operand ^ sign] += weight[literal(node, sign)] / operands_[node].size();
  }
  weight.resize(2 * inputs_);
  return weight;
}

// Adds the definitions of the gates that the clauses so far use. Plaisted and Greenbaum's encoding
// keeps only the direction of a definition that the sign of its uses calls for.
void Circuit::define(Cnf& cnf, Encoding encoding) const {
  std::vector<bool> used(2 * nodes());
  auto use = [&](const Lits& clause) {
    for (Lit lit : clause) {
      used[lit] = true;
      if (encoding == Encoding::kTseitin) used[negate(lit)] = true;
    }
  };
  for (const Lits& clause : cnf.clauses) use(clause);
  for (Var gate = cnf.variables; gate-- > inputs_;) {
    const bool implies = used[literal(gate)];
    const bool implied = used[literal(gate, true)];
    Lits converse{literal(gate)};
    for (Lit operand : operands_[gate]) {
      assert(var_of(operand) < gate);
      if (implies) use(cnf.clauses.emplace_back(Lits{literal(gate, true), operand}));
      converse.push_back(negate(operand));
    }
    if (implied) use(cnf.clauses.emplace_back(std::move(converse)));
  }
}

Cnf Circuit::encode_p(Encoding encoding) const {
  Cnf cnf{signals_, {operands_.begin() + signals_, operands_.end()}};
  for (Lits& clause : cnf.clauses) clause = negated(std::move(clause));
  define(cnf, encoding);
  return cnf;
}

Cnf Circuit::encode_n(Encoding encoding) const {
  Cnf cnf{nodes(), {{}}};
  for (Var violation = signals_; violation < nodes(); ++violation)
    cnf.clauses[0].push_back(literal(violation));
  define(cnf, encoding);
  return cnf;
}

}  // namespace kc
