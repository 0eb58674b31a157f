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

// Builds gate by gate, and reorders whenever the live nodes have doubled.
class Builder {
 public:
  // No collection frees `kept`.
  Builder(Bdd& bdd, const Circuit& circuit, Edge kept, bool sifts)
      : bdd_(bdd), circuit_(circuit), sifts_(sifts), live_(circuit.nodes(), kFalse), uses_(circuit.nodes()) {
    live_.insert(live_.end(), {kept, kTrue});
    for (Var node = 0; node < circuit.nodes(); ++node)
      for (Lit operand : circuit.operands(node)) ++uses_[var_of(operand)];
    sift_at_ = (sifts ? kMinSifted : kMinCollected) + kMinSiftedPerInput * circuit.inputs();
  }

  Edge build() {
    for (Var input = 0; input < circuit_.inputs(); ++input) live_[input] = bdd_.of(literal(input));
    bdd_.limit_nodes(bdd_.nodes() + 2 * sift_at_);
    Lits clauses;
    for (Var node = circuit_.inputs(); node < circuit_.nodes(); ++node) {
      live_[node] = conjoin_all(circuit_.operands(node));
      if (node < circuit_.signals()) continue;
      clauses.push_back(literal(node, true));
      ++uses_[node];
    }
    conjoin_all(clauses);
    update([&](Edge f) { return bdd_.exists_from(f, circuit_.relevant()); });
    bdd_.lift_node_limit();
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
        bdd_.collect(live_);
        if (bdd_.nodes() > sift_at_ || room > sift_at_) {
          if (sifts_) bdd_.sift(live_, kSiftingStepsPerNode * bdd_.nodes());
          sift_at_ = std::max(sift_at_, 2 * bdd_.nodes());
        }
        bdd_.limit_nodes(bdd_.nodes() + 2 * sift_at_ + room + live_.size());
      }
    }
  }

  Bdd& bdd_;
  const Circuit& circuit_;
  bool sifts_;
  Edges live_;                  // by node; then an edge to be spared, and last the product being built
  std::vector<uint32_t> uses_;  // that are still to come
  size_t sift_at_;
};

}  // namespace

Diagram::Diagram(const Bounds& bounds, Ordering ordering, Meter& meter)
    : width(bounds.must.relevant()), bdd(first_order(bounds.must, ordering)) {
  bdd.use(meter);
  const bool sifts = ordering != Ordering::kWidestOnTop;
  must = Builder(bdd, bounds.must, kFalse, sifts).build();
  const bool has_dont_cares = &bounds.may != &bounds.must;
  may = has_dont_cares ? Builder(bdd, bounds.may, must, sifts).build() : must;
  collect();
}

bool Diagram::is_cover(const Cubes& cover) {
  assert(cover.width() == width);
  Edge covered = kFalse;
  for (size_t i = 0; i < cover.size(); ++i) covered = bdd.disjoin(covered, bdd.product(cover[i].lits()));
  return bdd.conjoin(must, negate(covered)) == kFalse && bdd.conjoin(covered, negate(may)) == kFalse;
}

}  // namespace kc
