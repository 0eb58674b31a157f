#include "cec/rebuild.hpp"

#include <algorithm>
#include <optional>

#include "cec/simulate/patterns.hpp"
#include "cec/table.hpp"

namespace kc::cec {
namespace {

constexpr size_t kMinProducts = 3;       // fewer are a multiplexer or less already
constexpr size_t kMaxGatesPerLut = 200;  // 32 products of six literals, and their sum
constexpr size_t kMaxLeaves = 40;        // during the search: its products, and some of its variables
constexpr double kMaxSizeRatio = 0.9;    // of the gates that it replaces; a smaller gain is not worth the
                                         // internal equivalences that it loses

// A gate as a function of a few nodes below it.
struct Lut {
  std::vector<Var> leaves;
  Word values;
};

// Finds the variables of a sum of products by widening a window downwards from its top gate.
class LutFinder {
 public:
  LutFinder(const Graph& graph, Meter& meter)
      : graph_(graph),
        meter_(meter),
        fanouts_(graph.nodes()),
        inner_fanouts_(graph.nodes()),
        values_(graph.nodes()) {
    for (const auto& operands : graph.gates())
      for (Edge operand : operands) ++fanouts_[var_of(operand)];
  }

  // Only one that takes clearly fewer gates than there are.
  std::optional<Lut> at(Var top) {
    if (!is_long_sum(top)) return {};
    in_window_.clear();
    leaves_.assign(1, top);
    gates_.clear();
    Lut lut;
    size_t size = 0;
    for (Var next = top; next != kNone; next = next_to_open()) {
      open(next);
      if (leaves_.size() > kTableVariables) continue;
      lut.leaves = leaves_;
      size = gates_.size();
    }
    gates_.resize(size);
    std::sort(lut.leaves.begin(), lut.leaves.end());
    lut.values = simulate(lut.leaves);
    Graph trial(kTableVariables);
    Variables inputs;
    for (size_t k = 0; k < kTableVariables; ++k) inputs[k] = trial.input(k);
    build_table(trial, lut.values, inputs);
    if (trial.gates().size() > kMaxSizeRatio * freed_gates()) return {};
    return lut;
  }

 private:
  // Whether the gate ends a chain that gathers many negated products.
  bool is_long_sum(Var top) const {
    Edge link = literal(top);
    for (size_t products = 1; products < kMinProducts; ++products) {
      if (is_negated(link) || !graph_.is_gate(link)) return false;
      const auto [a, b] = graph_.operands(link);
      if (!is_negated(a) && !is_negated(b)) return false;
      link = is_negated(a) ? b : a;
    }
    return true;
  }

  void open(Var gate) {
    leaves_.erase(std::find(leaves_.begin(), leaves_.end(), gate));
    gates_.push_back(gate);
    for (Edge operand : graph_.operands(literal(gate))) {
      const Var node = var_of(operand);
      if (in_window_.insert(node)) {
        leaves_.push_back(node);
        inner_fanouts_[node] = 0;
      }
      ++inner_fanouts_[node];
    }
  }

  // A leaf whose operands are mostly in the window. Failing that, the latest that has no fanout outside the
  // window.
  Var next_to_open() {
    if (gates_.size() >= kMaxGatesPerLut || leaves_.size() > kMaxLeaves) return kNone;
    meter_.tick(leaves_.size());
    std::pair<int, Var> best{-1, kNone};
    for (Var leaf : leaves_) {
      if (!graph_.is_gate(literal(leaf))) continue;
      const auto [a, b] = graph_.operands(literal(leaf));
      const int known = in_window_.has(var_of(a)) + in_window_.has(var_of(b));
      if (known > 0 || inner_fanouts_[leaf] == fanouts_[leaf]) best = std::max(best, {known, leaf});
    }
    return best.second;
  }

  // The size of the top gate's maximum fanout-free cone within the window. `gates_` must be sorted.
  size_t freed_gates() {
    for (Var gate : gates_) inner_fanouts_[gate] = 0;
    size_t freed = 0;
    for (auto gate = gates_.rbegin(); gate != gates_.rend(); ++gate) {
      if (freed > 0 && inner_fanouts_[*gate] < fanouts_[*gate]) continue;
      ++freed;
      for (Edge operand : graph_.operands(literal(*gate))) ++inner_fanouts_[var_of(operand)];
    }
    return freed;
  }

  Word simulate(const std::vector<Var>& leaves) {
    for (size_t k = 0; k < leaves.size(); ++k) values_[leaves[k]] = kVariableTable[k];
    auto value = [&](Edge edge) { return values_[var_of(edge)] ^ -Word{is_negated(edge)}; };
    std::sort(gates_.begin(), gates_.end());
    for (Var gate : gates_) {
      const auto [a, b] = graph_.operands(literal(gate));
      values_[gate] = value(a) & value(b);
    }
    return values_[gates_.back()];
  }

  const Graph& graph_;
  Meter& meter_;
  std::vector<uint32_t> fanouts_, inner_fanouts_;  // by node: in the graph, and in the window
  std::vector<Word> values_;
  Marks in_window_{graph_.nodes()};
  std::vector<Var> leaves_, gates_;
};

// Copies what the roots depend on. `lut_at` may give a LUT that is built in the place of a gate.
template <class Finder>
Graph copied(const Graph& graph, Edges& roots, Finder&& lut_at) {
  std::vector<uint8_t> is_needed(graph.nodes());
  std::vector<std::pair<Var, Lut>> luts;  // the lowest gate last
  for (Edge root : roots) is_needed[var_of(root)] = true;
  for (Var node = graph.nodes() - 1; node > graph.inputs(); --node) {
    if (!is_needed[node]) continue;
    if (std::optional<Lut> lut = lut_at(node)) {
      for (Var leaf : lut->leaves) is_needed[leaf] = true;
      luts.emplace_back(node, std::move(*lut));
    } else {
      for (Edge operand : graph.operands(literal(node))) is_needed[var_of(operand)] = true;
    }
  }
  Graph copy(graph.inputs());
  Edges images(graph.nodes(), kNone);
  auto image = [&](Edge edge) {
    assert(images[var_of(edge)] != kNone);
    return images[var_of(edge)] ^ is_negated(edge);
  };
  for (Var node = 0; node < graph.nodes(); ++node) {
    if (node <= graph.inputs()) {
      images[node] = literal(node);
    } else if (!luts.empty() && luts.back().first == node) {
      const Lut& lut = luts.back().second;
      Variables variables{};
      for (size_t k = 0; k < lut.leaves.size(); ++k) variables[k] = image(literal(lut.leaves[k]));
      images[node] = build_table(copy, lut.values, variables);
      luts.pop_back();
    } else if (is_needed[node]) {
      const auto [a, b] = graph.operands(literal(node));
      images[node] = copy.conjoin(image(a), image(b));
    }
  }
  Edges new_roots;
  for (Edge root : roots) new_roots.push_back(image(root));
  [[maybe_unused]] Random random(0);
  assert(agree_at(uniform_points(graph.inputs(), random), graph, roots, copy, new_roots));
  roots = std::move(new_roots);
  return copy;
}

}  // namespace

Graph pruned(const Graph& graph, Edges& roots) {
  return copied(graph, roots, [](Var) { return std::optional<Lut>(); });
}

Graph with_luts_decomposed(const Graph& graph, Edges& roots, Meter& meter) {
  LutFinder finder(graph, meter);
  return pruned(copied(graph, roots, [&](Var node) { return finder.at(node); }), roots);
}

}  // namespace kc::cec
