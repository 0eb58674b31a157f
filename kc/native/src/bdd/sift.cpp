// Garbage collection, and Rudell's sifting: each variable in turn travels through the order and settles
// where the diagram is smallest. Reference counts are valid from a collection until the next operation.
#include <algorithm>

#include "bdd/bdd.hpp"

namespace kc {

void Bdd::collect(const Edges& roots) {
  meter_->tick(nodes_.size());
  references_.assign(nodes_.size(), 0);
  references_[0] = 1;
  for (Edges stack = roots; !stack.empty();) {
    const uint32_t index = var_of(stack.back());
    stack.pop_back();
    if (references_[index]++ == 0) stack.insert(stack.end(), {nodes_[index].low, nodes_[index].high});
  }
  for (Table& table : tables_) table = {};
  vacant_.clear();
  for (uint32_t index = nodes_.size(); --index;) references_[index] ? link(index) : vacant_.push_back(index);
  std::fill(memos_.begin(), memos_.end(), Memo{});
}

// Like `node`, and takes a reference to the result.
Edge Bdd::hold(Var var, Edge low, Edge high) {
  const Edge f = node(var, low, high);
  if (references_.size() < nodes_.size()) references_.push_back(0);
  if (references_[var_of(f)]++ == 0) ++references_[var_of(low)], ++references_[var_of(high)];
  return f;
}

void Bdd::release(Edge f) {
  const uint32_t index = var_of(f);
  if (--references_[index]) return;
  const Node dead = nodes_[index];
  uint32_t* link = &bucket(tables_[dead.var], dead.low, dead.high);
  while (*link != index) link = &nodes_[*link].next;
  *link = dead.next;
  --tables_[dead.var].size;
  vacant_.push_back(index);
  release(dead.low);
  release(dead.high);
}

// Exchanges the variables at `level` and just below. Every node keeps its function.
void Bdd::swap_below(uint32_t level) {
  const Var upper = order_[level], lower = order_[level + 1];
  Table& table = tables_[upper];
  if (table.buckets.size() > 8 * table.size + 8) rehash(table, table.buckets.size() / 4);
  const size_t visited = table.size;
  moving_.clear();
  for (uint32_t& head : table.buckets)
    for (uint32_t* link = &head; *link;) {
      Node& node = nodes_[*link];
      if (top(node.low) == lower || top(node.high) == lower)
        moving_.push_back(std::exchange(*link, node.next));
      else
        link = &node.next;
    }
  table.size -= moving_.size();
  for (uint32_t index : moving_) {
    const Node old = nodes_[index];
    const auto [f00, f01] = branches(old.low, lower);
    const auto [f10, f11] = branches(old.high, lower);
    const Edge low = hold(upper, f00, f10), high = hold(upper, f01, f11);
    nodes_[index] = {lower, low, high, 0};
    link(index);
    release(old.low);
    release(old.high);
  }
  std::swap(order_[level], order_[level + 1]);
  std::swap(level_[upper], level_[lower]);
  meter_->tick(4 + visited + 6 * moving_.size());
}

// A variable turns back once the cost is `slack` times the best.
template <class Cost>
void Bdd::sift_by(Cost&& cost, double slack, const Edges& roots, uint64_t steps) {
  collect(roots);
  const size_t limit = std::exchange(most_nodes_, ~size_t{0}), too_many = 4 * nodes() + 64;
  const uint64_t last_step = meter_->steps() + steps;
  std::vector<Var> widest = order_;
  std::stable_sort(widest.begin(), widest.end(),
                   [&](Var a, Var b) { return tables_[a].size > tables_[b].size; });
  for (Var var : widest) {
    if (!tables_[var].size || meter_->steps() >= last_step) continue;
    const uint32_t start = level_[var], bottom = order_.size() - 1, nearer = 2 * start > bottom ? bottom : 0;
    uint32_t best = start;
    double least = cost();
    auto step_towards = [&](uint32_t goal) { swap_below(level_[var] - (goal < level_[var])); };
    for (uint32_t end : {nearer, bottom - nearer}) {
      while (level_[var] != start) step_towards(start);
      for (double now = least;
           level_[var] != end && now <= slack * least + 8 && meter_->steps() < last_step;) {
        step_towards(end);
        if (nodes() > too_many) break;
        if ((now = cost()) < least) least = now, best = level_[var];
      }
    }
    while (level_[var] != best) step_towards(best);
  }
  most_nodes_ = limit;
}

void Bdd::sift(const Edges& roots, uint64_t steps) {
  sift_by([this] { return double(nodes()); }, 1.125, roots, steps);
}

void Bdd::sift_paths(const Edges& roots, uint64_t steps) {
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
    return count(count, roots[0]) + nodes() / (nodes() + 1.0);  // ties go to fewer nodes
  };
  sift_by(cost, 2, roots, steps);
}

}  // namespace kc
