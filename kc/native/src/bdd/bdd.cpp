#include "bdd/bdd.hpp"

#include <algorithm>

namespace kc {
namespace {

// The computed table grows with the nodes, up to a size beyond which it only misses the processor's cache.
constexpr size_t kFirstCacheSize = 256;
constexpr size_t kMaxCacheSize = 1 << 21;
constexpr size_t kGrowth = 4;          // of any table, so that rehashing is rare
constexpr uint64_t kStepsPerNode = 4;  // making one takes about that many looks at memory

}  // namespace

Bdd::Bdd(std::vector<Var> order)
    : order_(std::move(order)),
      level_(order_.size() + 1, order_.size()),
      tables_(order_.size()),
      cache_(kFirstCacheSize) {
  for (uint32_t level = 0; level < order_.size(); ++level) level_[order_[level]] = level;
  nodes_.push_back({Var(order_.size()), kFalse, kFalse, 0});
}

void Bdd::push_onto_bucket(Table& table, uint32_t index) {
  Node& node = nodes_[index];
  uint32_t& head = bucket(table, node.low, node.high);
  node.next = head;
  head = index;
}

void Bdd::rehash(Table& table, size_t buckets) {
  assert(popcount(buckets) == 1);
  const std::vector<uint32_t> heads = std::move(table.buckets);
  table.buckets.assign(buckets, 0);
  for (uint32_t index : heads)
    while (index) {
      const uint32_t next = nodes_[index].next;
      push_onto_bucket(table, index);
      index = next;
    }
}

void Bdd::link(uint32_t index) {
  Table& table = tables_[nodes_[index].var];
  ++table.size;
  if (table.size > table.buckets.size()) rehash(table, kGrowth * table.buckets.size());
  push_onto_bucket(table, index);
}

uint32_t Bdd::allocate() {
  if (nodes() >= max_nodes_) throw NodeLimitReached{};
  if (!free_nodes_.empty()) {
    const uint32_t index = free_nodes_.back();
    free_nodes_.pop_back();
    return index;
  }
  const uint32_t index = nodes_.size();
  if (index == kMaxNodes) throw std::bad_alloc();
  nodes_.emplace_back();
  if (index > cache_.size() && cache_.size() < kMaxCacheSize) cache_.assign(kGrowth * cache_.size(), {});
  return index;
}

Edge Bdd::node(Var var, Edge low, Edge high) {
  if (low == high) return low;
  const bool negated = is_negated(low);
  low ^= negated;
  high ^= negated;
  for (uint32_t index = bucket(tables_[var], low, high); index; index = nodes_[index].next)
    if (nodes_[index].low == low && nodes_[index].high == high) return literal(index, negated);
  assert(level_[var] < level(low) && level_[var] < level(high));
  const uint32_t index = allocate();
  nodes_[index] = {var, low, high, 0};
  link(index);
  return literal(index, negated);
}

Edge Bdd::product(Lits lits) {
  std::sort(lits.begin(), lits.end(), [&](Lit a, Lit b) { return level_[var_of(a)] > level_[var_of(b)]; });
  meter_->tick(lits.size());
  Edge f = kTrue;
  for (Lit lit : lits) f = is_negated(lit) ? node(var_of(lit), f, kFalse) : node(var_of(lit), kFalse, f);
  return f;
}

// Bryant's apply.
Edge Bdd::conjoin(Edge f, Edge g) {
  if (f > g) std::swap(f, g);
  if (f == kFalse || f == negate(g)) return kFalse;
  if (f == kTrue || f == g) return g;
  if (const CacheEntry& known = cache_entry(f, g); known.is_for(f, g)) return known.result;
  meter_->tick(kStepsPerNode);
  const Var var = level(f) < level(g) ? top(f) : top(g);
  const auto [f0, f1] = branches(f, var);
  const auto [g0, g1] = branches(g, var);
  __builtin_prefetch(
      &cache_entry(std::min(f1, g1), std::max(f1, g1)));  // it arrives while the low side is done
  __builtin_prefetch(&nodes_[var_of(f1)]);
  __builtin_prefetch(&nodes_[var_of(g1)]);
  const Edge low = conjoin(f0, g0);
  const Edge high = conjoin(f1, g1);
  // Often one operand implies the other, and then the unique table need not be asked.
  const bool is_f = low == f0 && high == f1;
  const bool is_g = low == g0 && high == g1;
  Edge result = is_f ? f : g;
  if (!is_f && !is_g) result = node(var, low, high);
  cache_entry(f, g) = {f, g, result};
  return result;
}

Edge Bdd::cofactor(Edge f, Lit lit) {
  if (level(f) > level_[var_of(lit)]) return f;
  if (top(f) == var_of(lit)) return is_negated(lit) ? low(f) : high(f);
  if (is_negated(f)) return negate(cofactor(negate(f), lit));
  const uint32_t tag = kCofactorTag | lit;
  if (const CacheEntry& known = cache_entry(f, tag); known.is_for(f, tag)) return known.result;
  meter_->tick(kStepsPerNode);
  const Edge f0 = cofactor(low(f), lit);
  const Edge result = node(top(f), f0, cofactor(high(f), lit));
  cache_entry(f, tag) = {f, tag, result};
  return result;
}

Edge Bdd::exists_from(Edge f, Var first) {
  if (is_constant(f) || first == order_.size()) return f;
  const uint32_t tag = kExistsTag | first;
  if (const CacheEntry& known = cache_entry(f, tag); known.is_for(f, tag)) return known.result;
  meter_->tick(kStepsPerNode);
  const Edge f0 = exists_from(low(f), first);
  const Edge f1 = exists_from(high(f), first);
  const Edge result = top(f) >= first ? disjoin(f0, f1) : node(top(f), f0, f1);
  cache_entry(f, tag) = {f, tag, result};
  return result;
}

std::vector<Var> Bdd::support(Edge f) {
  visited_.grow(std::max(edge_bound(), 2 * order_.size()));
  visited_.clear();
  std::vector<Var> vars;
  // Even marks stand for nodes, and odd marks for variables.
  Edges stack{f};
  while (!stack.empty()) {
    const Edge g = literal(var_of(stack.back()));
    stack.pop_back();
    if (is_constant(g) || !visited_.insert(g)) continue;
    meter_->tick();
    if (visited_.insert(literal(top(g), true))) vars.push_back(top(g));
    stack.insert(stack.end(), {low(g), high(g)});
  }
  return vars;
}

}  // namespace kc
