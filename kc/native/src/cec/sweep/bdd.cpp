#include "cec/sweep/bdd.hpp"

#include <algorithm>

#include "cec/mux.hpp"

namespace kc::cec {
namespace {

constexpr size_t kFirstSlots = 1024;   // most BDDs are tiny, and a larger table takes longer to clear
constexpr size_t kSlotsPerResult = 4;  // a cache as large as the table would miss the processor's more
constexpr uint64_t kStepsPerIte = 3;   // it takes as long as this many of the solver's looks at a clause

size_t hash_of(uint32_t a, uint32_t b, uint32_t c) {
  return (pair_key(a, b) * kGoldenRatio + c * kMixer) >> 32;
}

}  // namespace

WindowBdd::WindowBdd(Meter& meter)
    : meter_(meter),
      nodes_{{kNone, kFalse, kFalse}},
      table_(kFirstSlots),
      cache_(kFirstSlots / kSlotsPerResult) {}

Var& WindowBdd::slot(const Node& node) {
  for (size_t at = hash_of(node.level, node.low, node.high);; ++at) {
    Var& held = table_[at & (table_.size() - 1)];
    const Node& other = nodes_[held];
    if (held == 0 || (other.level == node.level && other.low == node.low && other.high == node.high))
      return held;
  }
}

WindowBdd::Result& WindowBdd::cached(Function condition, Function then, Function otherwise) {
  return cache_[hash_of(condition, then, otherwise) & (cache_.size() - 1)];
}

void WindowBdd::grow_tables() {
  table_.assign(2 * table_.size(), 0);
  for (Var node = 1; node < nodes_.size(); ++node) slot(nodes_[node]) = node;
  for (const Result& old : std::exchange(cache_, std::vector<Result>(2 * cache_.size())))
    cached(old.condition, old.then, old.otherwise) = old;
}

WindowBdd::Function WindowBdd::node_for(uint32_t level, Function low, Function high) {
  assert(level < this->level(low) && level < this->level(high));
  if (low == high) return low;
  if (2 * nodes_.size() >= table_.size()) grow_tables();
  const bool sign = is_negated(low);
  const Node node{level, low ^ sign, high ^ sign};
  Var& held = slot(node);
  if (held == 0) {
    held = nodes_.size();
    nodes_.push_back(node);
  }
  return literal(held, sign);
}

WindowBdd::Function WindowBdd::cofactor(Function function, uint32_t top, bool value) const {
  const Node& node = nodes_[var_of(function)];
  return node.level == top ? (value ? node.high : node.low) ^ is_negated(function) : function;
}

// `condition ? then : otherwise`, after Brace, Rudell and Bryant.
WindowBdd::Function WindowBdd::ite(Function condition, Function then, Function otherwise) {
  if (is_negated(condition)) return ite(negate(condition), otherwise, then);
  if (condition == kFalse) return otherwise;
  if (var_of(then) == var_of(condition)) then = then == condition ? kTrue : kFalse;
  if (var_of(otherwise) == var_of(condition)) otherwise = otherwise == condition ? kFalse : kTrue;
  if (then == otherwise) return then;
  if (var_of(then) == 0 && var_of(otherwise) == 0) return condition ^ is_negated(otherwise);
  if (is_negated(otherwise)) return negate(ite(condition, negate(then), negate(otherwise)));

  const Result& known = cached(condition, then, otherwise);
  if (known.condition == condition && known.then == then && known.otherwise == otherwise) return known.value;
  meter_.tick(kStepsPerIte);
  const uint32_t top = std::min({level(condition), level(then), level(otherwise)});
  auto half = [&](bool value) {
    return ite(cofactor(condition, top, value), cofactor(then, top, value), cofactor(otherwise, top, value));
  };
  const Function low = half(false);
  const Function value = node_for(top, low, half(true));
  cached(condition, then, otherwise) = {condition, then, otherwise, value};
  return value;
}

WindowBdd::Function WindowBdd::of(const Graph& graph, Edge root) {
  std::vector<uint8_t> is_needed(graph.nodes());  // the inner gates of a multiplexer are not
  is_needed[var_of(root)] = true;
  for (Var gate = graph.nodes() - 1; gate > graph.inputs(); --gate)
    if (is_needed[gate])
      for (Edge operand : operands_as_mux(graph, gate)) is_needed[var_of(operand)] = true;

  std::vector<Function> functions(graph.nodes(), kFalse);
  auto function = [&](Edge edge) {
    assert(is_needed[var_of(edge)]);  // any other gate would count as 0
    return functions[var_of(edge)] ^ is_negated(edge);
  };
  for (Var input = 1; input <= graph.inputs(); ++input) functions[input] = node_for(input, kFalse, kTrue);
  for (Var gate = graph.inputs() + 1; gate < graph.nodes(); ++gate) {
    if (!is_needed[gate]) continue;
    const auto [condition, then, otherwise] = operands_as_mux(graph, gate);
    functions[gate] = ite(function(condition), function(then), function(otherwise));
  }
  return function(root);
}

}  // namespace kc::cec
