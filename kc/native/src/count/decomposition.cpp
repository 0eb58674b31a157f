#include "count/decomposition.hpp"

#include <algorithm>
#include <cmath>
#include <queue>

namespace kc {
namespace {

using Adjacency = std::vector<std::vector<Var>>;

// A decomposition with a bag of this size gives no useful bound. What is left then becomes one bag,
// which spares the cubic cost of eliminating it.
constexpr size_t kMaxDegree = 150;

Adjacency graph_of(const Formula& formula, size_t max_clique_length, Meter& meter) {
  Adjacency graph(formula.variables());
  const Occurrences occurrences = formula.occurrences();
  Marks seen(formula.variables());
  for (Var var = 0; var < formula.variables(); ++var) {
    seen.clear();
    seen.insert(var);
    for (Lit own : {literal(var), literal(var, true)})
      for (uint32_t index : occurrences[own]) {
        const Lits& clause = formula.clauses[index];
        if (clause.size() > max_clique_length) continue;
        meter.tick(clause.size());
        for (Lit lit : clause)
          if (seen.insert(var_of(lit))) graph[var].push_back(var_of(lit));
      }
  }
  for (const Lits& clause : formula.clauses) {
    if (clause.size() <= max_clique_length) continue;
    const Var vertex = graph.size();
    graph.emplace_back();
    for (Lit lit : clause) {
      graph[vertex].push_back(var_of(lit));
      graph[var_of(lit)].push_back(vertex);
    }
  }
  return graph;
}

// An elimination order, and for each variable its neighbours when its turn came.
struct Triangulation {
  std::vector<Var> order;
  Adjacency later;
  size_t width = 0;
  double cost = 0;  // the assignments of all the bags together
};

// Takes the variable of least degree, or else of least fill: the pairs of its neighbours that are not
// adjacent. The fill is kept up to date edge by edge.
class Greedy {
 public:
  Greedy(Adjacency graph, bool by_fill, Random& random, Meter& meter)
      : graph_(std::move(graph)),
        by_fill_(by_fill),
        meter_(meter),
        fill_(graph_.size()),
        is_done_(graph_.size()),
        adjacent_(graph_.size()),
        is_changed_(graph_.size()) {
    for (Var var = 0; var < graph_.size(); ++var) {
      tie_break_.push_back(random.unit());
      if (by_fill) fill_[var] = count_fill(var);
      queue_.emplace(-score(var), var);
    }
  }

  Triangulation run() && {
    while (!queue_.empty()) {
      const auto [key, var] = queue_.top();
      queue_.pop();
      if (is_done_[var] || key != -score(var)) continue;
      if (graph_[var].size() >= kMaxDegree) break;
      eliminate(var);
    }
    close_with_one_bag();
    result_.later = std::move(graph_);
    return std::move(result_);
  }

 private:
  double score(Var var) const {
    const size_t degree = graph_[var].size();
    if (!by_fill_) return degree + tie_break_[var];
    if (degree >= kMaxDegree) return INFINITY;
    return fill_[var] + tie_break_[var];
  }

  void mark_neighbours(Var var) {
    meter_.tick(graph_[var].size() / 4);
    adjacent_.clear();
    for (Var other : graph_[var]) adjacent_.insert(other);
  }

  int64_t count_fill(Var var) {
    mark_neighbours(var);
    const int64_t degree = graph_[var].size();
    int64_t ends = 0;
    for (Var neighbour : graph_[var]) {
      meter_.tick(1 + graph_[neighbour].size() / 4);
      for (Var other : graph_[neighbour]) ends += adjacent_.has(other);
    }
    return (degree * (degree - 1) - ends) / 2;
  }

  void note_change(Var var) {
    if (is_changed_.insert(var)) changed_.push_back(var);
  }

  // Needs the neighbours of `a` marked.
  void join(Var a, Var b) {
    if (by_fill_) {
      meter_.tick(1 + graph_[b].size() / 4);
      size_t common = 0;
      for (Var other : graph_[b]) {
        if (!adjacent_.has(other)) continue;
        ++common;
        --fill_[other];
        note_change(other);
      }
      fill_[a] += graph_[a].size() - common;
      fill_[b] += graph_[b].size() - common;
    }
    graph_[a].push_back(b);
    graph_[b].push_back(a);
    adjacent_.insert(b);
  }

  void eliminate(Var var) {
    constexpr uint64_t kStepsPerRequeue = 4;
    const std::vector<Var>& bag = graph_[var];
    is_changed_.clear();
    changed_.clear();
    for (size_t i = 0; i + 1 < bag.size(); ++i) {
      mark_neighbours(bag[i]);
      for (size_t j = i + 1; j < bag.size(); ++j)
        if (!adjacent_.has(bag[j])) join(bag[i], bag[j]);
    }
    assert(fill_[var] == 0);
    for (Var neighbour : bag) {
      std::vector<Var>& around = graph_[neighbour];
      if (by_fill_) fill_[neighbour] -= around.size() - bag.size();
      meter_.tick(around.size() / 16);
      *std::find(around.begin(), around.end(), var) = around.back();
      around.pop_back();
      note_change(neighbour);
    }
    finish(var, bag.size());
    meter_.tick(kStepsPerRequeue * (1 + changed_.size()));
    for (Var other : changed_) queue_.emplace(-score(other), other);
  }

  void finish(Var var, size_t degree) {
    is_done_[var] = true;
    result_.order.push_back(var);
    result_.width = std::max(result_.width, degree);
    result_.cost += std::ldexp(1, std::min(degree, kMaxDegree));
  }

  // The first of the rest gets all the others as neighbours, and they need only form a chain.
  void close_with_one_bag() {
    std::vector<Var> rest;
    for (Var var = 0; var < graph_.size(); ++var)
      if (!is_done_[var]) rest.push_back(var);
    for (size_t at = 0; at < rest.size(); ++at) {
      const size_t end = at == 0 ? rest.size() : std::min(at + 2, rest.size());
      graph_[rest[at]].assign(rest.begin() + at + 1, rest.begin() + end);
      finish(rest[at], rest.size() - at - 1);
    }
  }

  Adjacency graph_;
  bool by_fill_;
  Meter& meter_;
  std::vector<int64_t> fill_;
  std::vector<double> tie_break_;
  std::vector<bool> is_done_;
  std::priority_queue<std::pair<double, Var>> queue_;  // an entry whose score is out of date is passed over
  Marks adjacent_;
  Marks is_changed_;
  std::vector<Var> changed_;
  Triangulation result_;
};

// The tree of bags, each named for its variable. A bag's parent is that of its first neighbour to be
// eliminated.
class BagTree {
 public:
  explicit BagTree(const Triangulation& triangulation)
      : later_(triangulation.later),
        parent_(later_.size(), kNone),
        children_(later_.size()),
        size_(later_.size(), 1) {
    std::vector<uint32_t> position(later_.size());
    for (uint32_t at = 0; at < position.size(); ++at) position[triangulation.order[at]] = at;
    for (Var var : triangulation.order) {
      if (later_[var].empty()) continue;
      const Var parent = *std::min_element(later_[var].begin(), later_[var].end(),
                                           [&](Var a, Var b) { return position[a] < position[b]; });
      parent_[var] = parent;
      children_[parent].push_back(var);
      size_[parent] += size_[var];
    }
  }

  const std::vector<Var>& parents() const { return parent_; }

  std::vector<uint32_t> depths() const {
    std::vector<uint32_t> depth(later_.size(), kNone);
    for (Var root = 0; root < later_.size(); ++root)
      if (parent_[root] == kNone) spread_from(centroid(root), depth);
    return depth;
  }

 private:
  // The bag that leaves at most half of the tree on any side.
  Var centroid(Var root) const {
    Var centre = root;
    for (;;) {
      auto is_heavy = [&](Var child) { return 2 * size_[child] > size_[root]; };
      const auto heavy = std::find_if(children_[centre].begin(), children_[centre].end(), is_heavy);
      if (heavy == children_[centre].end()) return centre;
      centre = *heavy;
    }
  }

  // A bag is one deeper than the one before it, if it brings a new variable.
  void spread_from(Var centre, std::vector<uint32_t>& depth) const {
    struct Visit {
      Var bag;
      Var from;
      uint32_t depth;
    };
    std::vector<Visit> stack{{centre, kNone, 0}};
    while (!stack.empty()) {
      const Visit visit = stack.back();
      stack.pop_back();
      uint32_t next_depth = visit.depth;
      auto place = [&](Var var) {
        if (depth[var] != kNone) return;
        depth[var] = visit.depth;
        next_depth = visit.depth + 1;
      };
      place(visit.bag);
      for (Var var : later_[visit.bag]) place(var);
      auto go_to = [&](Var bag) {
        if (bag != kNone && bag != visit.from) stack.push_back({bag, visit.bag, next_depth});
      };
      go_to(parent_[visit.bag]);
      for (Var child : children_[visit.bag]) go_to(child);
    }
  }

  const Adjacency& later_;
  std::vector<Var> parent_;
  Adjacency children_;
  std::vector<size_t> size_;  // of each subtree
};

}  // namespace

Decomposition decompose(const Formula& formula, size_t max_clique_length, uint64_t steps, Meter& meter) {
  const Adjacency graph = graph_of(formula, max_clique_length, meter);
  const uint64_t first_step = meter.steps();
  Random random(0);
  Triangulation best = Greedy(graph, /*by_fill=*/false, random, meter).run();
  // Further tries are worth less than the count would take, and nothing where the decomposition cannot help.
  constexpr double kStepsPerCost = 1.0 / 32;  // propagation spares a search most of a bag's assignments
  constexpr double kMaxUsefulCost = 1e18;
  constexpr int kMaxTries = 30;  // the best of many more is hardly better
  meter.attempt(steps, [&] {
    for (int tries = 0; tries < kMaxTries; ++tries) {
      if (meter.steps() - first_step > kStepsPerCost * best.cost) break;
      Triangulation next = Greedy(graph, /*by_fill=*/true, random, meter).run();
      if (next.cost < best.cost) best = std::move(next);
      if (best.cost > kMaxUsefulCost) break;
    }
  });
  const BagTree tree(best);
  return {best.order, tree.depths(), tree.parents(), best.cost, best.width};
}

}  // namespace kc
