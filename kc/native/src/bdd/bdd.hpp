// Reduced ordered BDDs with complemented edges, after Brace, Rudell and Bryant: a unique table for each
// variable, and one lossy computed table. The engines have their own package because it starts in no time,
// counts its steps, and leaves dd free to be the independent checker.
//
// Nothing is freed unless `collect` or `sift` is called, and those keep only what their roots reach.
#pragma once

#include "base/budget.hpp"
#include "base/huge_pages.hpp"
#include "logic/graph.hpp"

namespace kc {

struct NodeLimitReached {};

class Bdd {
 public:
  // `order` lists the variables from the top down.
  explicit Bdd(std::vector<Var> order);

  void use(Meter& meter) { meter_ = &meter; }
  void limit_nodes(size_t nodes) { max_nodes_ = nodes; }  // a further one throws NodeLimitReached
  void lift_node_limit() { max_nodes_ = kNoNodeLimit; }
  size_t variables() const { return order_.size(); }
  size_t nodes() const { return nodes_.size() - free_nodes_.size(); }
  size_t edge_bound() const { return 2 * nodes_.size(); }

  static bool is_constant(Edge f) { return f <= kTrue; }
  Var top(Edge f) const { return nodes_[var_of(f)].var; }
  uint32_t level(Edge f) const { return level_[top(f)]; }  // the constants lie below every variable
  uint32_t level_of(Var var) const { return level_[var]; }
  Edge low(Edge f) const { return nodes_[var_of(f)].low ^ is_negated(f); }
  Edge high(Edge f) const { return nodes_[var_of(f)].high ^ is_negated(f); }
  // The two cofactors by a variable that lies no lower than the top of f.
  std::pair<Edge, Edge> branches(Edge f, Var var) const {
    assert(level_[var] <= level(f));
    return top(f) == var ? std::pair(low(f), high(f)) : std::pair(f, f);
  }

  Edge node(Var var, Edge low, Edge high);  // needs var above both
  Edge of(Lit lit) { return node(var_of(lit), kFalse, kTrue) ^ is_negated(lit); }
  Edge product(Lits lits);
  Edge conjoin(Edge f, Edge g);
  Edge disjoin(Edge f, Edge g) { return negate(conjoin(negate(f), negate(g))); }
  Edge cofactor(Edge f, Lit lit);
  Edge exists_from(Edge f, Var first);  // quantifies `first` and every higher-numbered variable
  std::vector<Var> support(Edge f);

  // sift.cpp
  void collect(const Edges& roots);
  void sift(const Edges& roots, uint64_t steps);        // for the fewest nodes
  void sift_paths(const Edges& roots, uint64_t steps);  // for the fewest paths from the first root to true

 private:
  static constexpr size_t kNoNodeLimit = ~size_t{0};

  struct Node {
    Var var;
    Edge low;  // never complemented
    Edge high;
    uint32_t next;  // in its bucket; 0 ends the chain
  };
  struct Table {
    std::vector<uint32_t> buckets = std::vector<uint32_t>(4);
    size_t size = 0;
  };
  // An entry of the computed table. `b` is the second edge of a conjunction, or else carries a tag.
  struct CacheEntry {
    uint32_t a = 0;
    uint32_t b = 0;
    Edge result = 0;

    bool is_for(uint32_t first, uint32_t second) const { return a == first && b == second; }
  };
  static constexpr uint32_t kCofactorTag = 1u << 31;
  static constexpr uint32_t kExistsTag = 3u << 30;
  static constexpr size_t kMaxNodes = 1 << 29;  // so that every edge lies below the tags

  // Multiplicative hashing: the high bits of the product are the well-mixed ones. Sizes are powers of two.
  static size_t place(uint64_t product, size_t size) { return product >> 36 & (size - 1); }
  uint32_t& bucket(Table& table, Edge low, Edge high) {
    return table.buckets[place(pair_key(low, high) * kGoldenRatio, table.buckets.size())];
  }
  CacheEntry& cache_entry(uint32_t a, uint32_t b) {
    return cache_[place(pair_key(a, b) * kMixer, cache_.size())];
  }
  uint32_t allocate();
  void push_onto_bucket(Table& table, uint32_t index);
  void link(uint32_t index);
  void rehash(Table& table, size_t buckets);

  void swap_below(uint32_t level);
  template <class Cost>
  void sift_by(Cost&& cost, double max_growth, const Edges& roots, uint64_t steps);
  void move_towards(Var var, uint32_t target);
  void unlink_dependents(Table& table, Var lower);
  Edge make_and_ref(Var var, Edge low, Edge high);
  void deref(Edge f);

  Meter* meter_ = nullptr;
  std::vector<Var> order_;
  std::vector<uint32_t> level_;       // by variable
  std::vector<uint32_t> free_nodes_;  // nodes that are free for reuse
  std::vector<uint32_t> references_;  // by node
  std::vector<uint32_t> moving_;      // the nodes that a swap rewrites
  LargeVector<Node> nodes_;
  std::vector<Table> tables_;
  LargeVector<CacheEntry> cache_;
  size_t max_nodes_ = kNoNodeLimit;
  Marks visited_;
};

}  // namespace kc
