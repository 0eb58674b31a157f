#include "bdd/diagram.hpp"

#include <algorithm>
#include <bitset>

namespace kc {
namespace {

std::vector<uint32_t> depths(const Circuit& circuit) {
  std::vector<uint32_t> depth(circuit.nodes());
  for (Var node = 0; node < circuit.nodes(); ++node)
    for (Lit operand : circuit.operands(node))
      depth[node] = std::max(depth[node], depth[var_of(operand)] + 1);
  return depth;
}

// How many inputs each node depends on. Beyond a few hundred, several share a bit and count once.
std::vector<uint32_t> support_sizes(const Circuit& circuit) {
  constexpr size_t kBits = 512;
  std::vector<std::bitset<kBits>> supports(circuit.nodes());
  std::vector<uint32_t> sizes;
  for (Var node = 0; node < circuit.nodes(); ++node) {
    if (node < circuit.inputs()) supports[node].set(node % kBits);
    for (Lit operand : circuit.operands(node)) supports[node] |= supports[var_of(operand)];
    sizes.push_back(supports[node].count());
  }
  return sizes;
}

// Inputs as a depth-first walk meets them, which keeps related inputs together. This is the fan-in order of
// Malik and others.
std::vector<Var> first_order(const Circuit& circuit, Ordering ordering) {
  const std::vector<uint32_t> priority =
      ordering == Ordering::kWidestOnTop ? support_sizes(circuit) : depths(circuit);
  std::vector<Var> order;
  std::vector<Var> stack;
  std::vector<bool> visited(circuit.nodes());
  auto sort_by_priority_from = [&](size_t start) {
    std::reverse(stack.begin() + start, stack.end());
    std::stable_sort(stack.begin() + start, stack.end(),
                     [&](Var a, Var b) { return priority[a] < priority[b]; });
  };
  for (Var node = circuit.signals(); node < circuit.nodes(); ++node) stack.push_back(node);
  sort_by_priority_from(0);
  while (!stack.empty()) {
    const Var node = stack.back();
    stack.pop_back();
    if (visited[node]) continue;
    visited[node] = true;
    if (node < circuit.inputs()) order.push_back(node);
    const size_t start = stack.size();
    for (Lit operand : circuit.operands(node)) stack.push_back(var_of(operand));
    sort_by_priority_from(start);
  }
  for (Var input = 0; input < circuit.inputs(); ++input)
    if (!visited[input]) order.push_back(input);
  if (ordering == Ordering::kDeepestAtBottom) std::reverse(order.begin(), order.end());
  return order;
}

// Sifting is first tried at this many nodes, and this many more for each input: below that it cannot pay.
constexpr size_t kMinSifted = 2048;
constexpr size_t kMinSiftedPerInput = 8;
constexpr size_t kMinCollected = 1 << 21;       // nodes, where nothing is sifted and only memory is at stake
constexpr uint64_t kSiftingStepsPerNode = 500;  // enough to move the widest variables, and not all

enum class AtLimit { kSift, kCollect, kThrow };  // the last leaves the node limit to the caller

// Builds gate by gate, and reorders whenever the live nodes have doubled.
class Builder {
 public:
  // No collection frees `kept`.
  Builder(Bdd& bdd, const Circuit& circuit, Edge kept, AtLimit at_limit)
      : bdd_(bdd),
        circuit_(circuit),
        at_limit_(at_limit),
        live_(circuit.nodes(), kFalse),
        uses_(circuit.nodes()) {
    live_.insert(live_.end(), {kept, kTrue});
    for (Var node = 0; node < circuit.nodes(); ++node)
      for (Lit operand : circuit.operands(node)) ++uses_[var_of(operand)];
    sift_at_ =
        (at_limit == AtLimit::kSift ? kMinSifted : kMinCollected) + kMinSiftedPerInput * circuit.inputs();
  }

  Edge build() {
    if (at_limit_ != AtLimit::kThrow) bdd_.lift_node_limit();
    for (Var input = 0; input < circuit_.inputs(); ++input) live_[input] = bdd_.of(literal(input));
    if (at_limit_ != AtLimit::kThrow) bdd_.limit_nodes(bdd_.nodes() + 2 * sift_at_);
    Lits clauses;
    for (Var node = circuit_.inputs(); node < circuit_.nodes(); ++node) {
      live_[node] = conjoin_all(circuit_.operands(node));
      if (node < circuit_.signals()) continue;
      clauses.push_back(literal(node, true));
      ++uses_[node];
    }
    conjoin_all(clauses);
    update([&](Edge f) { return bdd_.exists_from(f, circuit_.relevant()); });
    return product();
  }

 private:
  Edge& product() { return live_.back(); }
  Edge value(Lit lit) const {
    assert(uses_[var_of(lit)] > 0);
    return live_[var_of(lit)] ^ is_negated(lit);
  }

  // From the bottom of the order up, so that each operand goes on top of the product so far.
  Edge conjoin_all(Lits operands) {
    std::stable_sort(operands.begin(), operands.end(),
                     [&](Lit a, Lit b) { return bdd_.level(value(a)) > bdd_.level(value(b)); });
    product() = kTrue;
    for (Lit operand : operands) {
      update([&](Edge f) { return bdd_.conjoin(f, value(operand)); });
      if (--uses_[var_of(operand)] == 0) live_[var_of(operand)] = kFalse;
    }
    return product();
  }

  // Applies an operation to the product. Each time that it meets the node limit, garbage is collected, the
  // order is sifted if that did not help, and the operation starts again with more room.
  template <class Operation>
  void update(Operation&& operation) {
    for (size_t room = 0;; room = 2 * room + sift_at_) {
      try {
        product() = operation(product());
        return;
      } catch (const NodeLimitReached&) {
        if (at_limit_ == AtLimit::kThrow) throw;
        bdd_.collect(live_);
        if (bdd_.nodes() > sift_at_ || room > sift_at_) {
          if (at_limit_ == AtLimit::kSift) bdd_.sift(live_, kSiftingStepsPerNode * bdd_.nodes());
          sift_at_ = std::max(sift_at_, 2 * bdd_.nodes());
        }
        bdd_.limit_nodes(bdd_.nodes() + 2 * sift_at_ + room + live_.size());
      }
    }
  }

  Bdd& bdd_;
  const Circuit& circuit_;
  AtLimit at_limit_;
  Edges live_;                  // by node; then an edge to be spared, and last the product being built
  std::vector<uint32_t> uses_;  // that are still to come
  size_t sift_at_;
};

void build(Diagram& diagram, const Bounds& bounds, AtLimit at_limit, Meter& meter) {
  diagram.bdd.use(meter);
  diagram.must = diagram.may = Builder(diagram.bdd, bounds.must, kFalse, at_limit).build();
  if (&bounds.may != &bounds.must)
    diagram.may = Builder(diagram.bdd, bounds.may, diagram.must, at_limit).build();
  diagram.bdd.lift_node_limit();
  diagram.collect();
}

}  // namespace

Diagram::Diagram(const Bounds& bounds, Ordering ordering, Meter& meter)
    : width(bounds.must.relevant()), bdd(first_order(bounds.must, ordering)) {
  build(*this, bounds, ordering == Ordering::kWidestOnTop ? AtLimit::kCollect : AtLimit::kSift, meter);
}

std::optional<Diagram> diagram_from_muxes(const Bounds& bounds, Meter& meter) {
  constexpr size_t kNodesPerGate =
      3;  // leaves room for the gates that combine the on-set with the don't-cares
  assert(bounds.must.inputs() == bounds.must.relevant());
  size_t size = bounds.may.nodes();
  // A table with don't-cares may list a few points as wide gates, and each of their literals is a node.
  if (&bounds.must != &bounds.may)
    for (Var node = 0; node < bounds.may.nodes(); ++node) size += bounds.may.operands(node).size();
  Diagram diagram(bounds.must.inputs());
  diagram.bdd.limit_nodes(kNodesPerGate * size);
  try {
    build(diagram, bounds, AtLimit::kThrow, meter);
  } catch (const NodeLimitReached&) {
    return std::nullopt;
  }
  return diagram;
}

bool Diagram::is_cover(const Cubes& cover) {
  assert(cover.width() == width);
  Edge covered = kFalse;
  for (size_t i = 0; i < cover.size(); ++i) covered = bdd.disjoin(covered, bdd.product(cover[i].lits()));
  return bdd.conjoin(must, negate(covered)) == kFalse && bdd.conjoin(covered, negate(may)) == kFalse;
}

}  // namespace kc
