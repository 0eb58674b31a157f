// Garbage collection, and Rudell's sifting: each variable in turn moves through the order and stays
// where the diagram is smallest. Reference counts are valid from a collection until the next operation.
#include <algorithm>

#include "bdd/bdd.hpp"

namespace kc {

void Bdd::collect(const Edges& roots) {
  meter_->tick(nodes_.size());
  references_.assign(nodes_.size(), 0);
  references_[0] = 1;
  Edges stack = roots;
  while (!stack.empty()) {
    const uint32_t index = var_of(stack.back());
    stack.pop_back();
    if (references_[index]++ == 0) stack.insert(stack.end(), {nodes_[index].low, nodes_[index].high});
  }
  for (Table& table : tables_) table = {};
  free_nodes_.clear();
  for (uint32_t index = nodes_.size() - 1; index > 0; --index) {
    if (references_[index])
      link(index);
    else
      free_nodes_.push_back(index);
  }
  std::fill(cache_.begin(), cache_.end(), CacheEntry{});
}

// Like `node`, and takes a reference to the result.
Edge Bdd::make_and_ref(Var var, Edge low, Edge high) {
  const Edge f = node(var, low, high);
  if (references_.size() < nodes_.size()) references_.push_back(0);
  const bool is_new = references_[var_of(f)] == 0;
  ++references_[var_of(f)];
  if (is_new) {
    ++references_[var_of(low)];
    ++references_[var_of(high)];
  }
  return f;
}

void Bdd::deref(Edge f) {
  const uint32_t index = var_of(f);
  assert(references_[index] > 0);
  if (--references_[index] > 0) return;
  const Node dead = nodes_[index];
  uint32_t* link = &bucket(tables_[dead.var], dead.low, dead.high);
  while (*link != index) {
    assert(*link);
    link = &nodes_[*link].next;
  }
  *link = dead.next;
  --tables_[dead.var].size;
  free_nodes_.push_back(index);
  deref(dead.low);
  deref(dead.high);
}

// Moves the nodes that have a child of the variable `lower` out of `table`, and into `moving_`.
void Bdd::unlink_dependents(Table& table, Var lower) {
  moving_.clear();
  for (uint32_t& head : table.buckets) {
    uint32_t* link = &head;
    while (*link) {
      Node& node = nodes_[*link];
      if (top(node.low) == lower || top(node.high) == lower) {
        moving_.push_back(*link);
        *link = node.next;
      } else {
        link = &node.next;
      }
    }
  }
  table.size -= moving_.size();
}

// Exchanges the variables at `level` and just below. Every node keeps its function.
void Bdd::swap_below(uint32_t level) {
  constexpr size_t kSparse = 8;  // buckets for each node, beyond which scanning the empty ones is the cost
  constexpr uint64_t kStepsPerSwap = 4;
  constexpr uint64_t kStepsPerRewrite = 6;  // two nodes are made, one is relinked and two are released
  assert(level + 1 < order_.size() && references_.size() == nodes_.size());
  const Var upper = order_[level];
  const Var lower = order_[level + 1];
  Table& table = tables_[upper];
  if (table.buckets.size() > kSparse * (table.size + 1)) rehash(table, table.buckets.size() / 4);
  const size_t visited = table.size;
  unlink_dependents(table, lower);
  for (uint32_t index : moving_) {
    const Node old = nodes_[index];
    const auto [f00, f01] = branches(old.low, lower);
    const auto [f10, f11] = branches(old.high, lower);
    const Edge low = make_and_ref(upper, f00, f10);
    const Edge high = make_and_ref(upper, f01, f11);
    assert(low != high && !is_negated(low));
    nodes_[index] = {lower, low, high, 0};
    link(index);
    deref(old.low);
    deref(old.high);
  }
  std::swap(order_[level], order_[level + 1]);
  std::swap(level_[upper], level_[lower]);
  meter_->tick(kStepsPerSwap + visited + kStepsPerRewrite * moving_.size());
}

// By one level.
void Bdd::move_towards(Var var, uint32_t target) {
  assert(target != level_[var]);
  swap_below(target < level_[var] ? level_[var] - 1 : level_[var]);
}

// The variables with the most nodes go first, each towards the nearer end of the order and then the other.
// One turns back once the cost is `max_growth` times the best.
template <class Cost>
void Bdd::sift_by(Cost&& cost, double max_growth, const Edges& roots, uint64_t steps) {
  constexpr double kMinGrowth = 8;  // a tiny diagram must be free to grow by a few nodes or paths
  collect(roots);
  const size_t too_many_nodes = 4 * nodes() + 64;  // fewer paths are not worth a far larger diagram
  const size_t node_limit = max_nodes_;
  lift_node_limit();  // a swap cannot be left half done
  const uint64_t last_step = meter_->steps() + steps;
  auto has_steps = [&] { return meter_->steps() < last_step; };

  std::vector<Var> widest = order_;
  std::stable_sort(widest.begin(), widest.end(),
                   [&](Var a, Var b) { return tables_[a].size > tables_[b].size; });
  for (Var var : widest) {
    if (!tables_[var].size || !has_steps()) continue;
    const uint32_t start = level_[var];
    const uint32_t bottom = order_.size() - 1;
    const uint32_t nearer_end = 2 * start > bottom ? bottom : 0;
    uint32_t best_level = start;
    double least_cost = cost();
    for (uint32_t end : {nearer_end, bottom - nearer_end}) {
      while (level_[var] != start) move_towards(var, start);
      while (level_[var] != end && has_steps()) {
        move_towards(var, end);
        if (nodes() > too_many_nodes) break;
        const double cost_here = cost();
        if (cost_here > max_growth * least_cost + kMinGrowth) break;
        if (cost_here >= least_cost) continue;
        least_cost = cost_here;
        best_level = level_[var];
      }
    }
    while (level_[var] != best_level) move_towards(var, best_level);
  }
  limit_nodes(node_limit);
}

void Bdd::sift(const Edges& roots, uint64_t steps) {
  constexpr double kMaxGrowth = 1.125;  // a diagram that has grown by an eighth seldom shrinks again
  sift_by([this] { return double(nodes()); }, kMaxGrowth, roots, steps);
}

void Bdd::sift_paths(const Edges& roots, uint64_t steps) {
  constexpr double kMaxGrowth = 2;  // paths swing far more than nodes do
  std::vector<double> paths;
  auto count = [&](auto& self, Edge f) -> double {
    if (is_constant(f)) return f == kTrue;
    if (visited_.insert(f)) paths[f] = self(self, low(f)) + self(self, high(f));
    return paths[f];
  };
  auto cost = [&] {
    meter_->tick(nodes() / 2);
    paths.resize(edge_bound());
    visited_.grow(edge_bound());
    visited_.clear();
    const double tie_break = nodes() / (nodes() + 1.0);  // below 1, and less for fewer nodes
    return count(count, roots[0]) + tie_break;
  };
  sift_by(cost, kMaxGrowth, roots, steps);
}

}  // namespace kc
