// The order of decisions: relevant variables before all others, and within each kind the most active.
//
// Activities are MiniSat's exponential form of VSIDS, and the variables wait in a binary heap.
#pragma once

#include "base/basics.hpp"

namespace kc {

class DecisionHeap {
 public:
  DecisionHeap(size_t variables, size_t relevant)
      : relevant_(relevant), activity_(variables), place_(variables, kNone), scope_(variables) {
    const std::vector<Var> all = indices(variables);
    set_scope(all.data(), all.data() + variables);
  }

  // From now on the heap takes no other variables.
  void set_scope(const Var* begin, const Var* end) {
    for (Var var : heap_) place_[var] = kNone;
    heap_.clear();
    scope_.clear();
    for (const Var* var = begin; var != end; ++var) {
      scope_.insert(*var);
      insert(*var);
    }
  }

  bool empty() const { return heap_.empty(); }
  Var top() const {
    assert(!empty());
    return heap_[0];
  }

  void insert(Var var) {
    if (place_[var] != kNone || !scope_.has(var)) return;
    heap_.push_back(var);
    sift_up(var, heap_.size() - 1);
  }
  void pop() {
    place_[top()] = kNone;
    const Var last = heap_.back();
    heap_.pop_back();
    if (!empty()) sift_down(last, 0);
  }

  // In bumps, each of which counts less the older it is.
  double activity(Var var) const { return activity_[var] / increment_; }
  void bump(Var var, double times = 1) {
    assert(times >= 0);
    activity_[var] += times * increment_;
    if (place_[var] != kNone) sift_up(var, place_[var]);
  }
  // Ages every activity, by making later bumps larger.
  void decay() {
    constexpr double kDecay = 0.95;     // MiniSat's: a bump loses half its weight in 14 conflicts
    constexpr double kCeiling = 1e100;  // far below where a double overflows
    increment_ /= kDecay;
    if (increment_ < kCeiling) return;
    for (double& activity : activity_) activity /= kCeiling;
    increment_ /= kCeiling;
  }

 private:
  bool before(Var a, Var b) const {
    if ((a < relevant_) != (b < relevant_)) return a < b;
    if (activity_[a] != activity_[b]) return activity_[a] > activity_[b];
    return a < b;
  }
  void put(Var var, size_t at) {
    heap_[at] = var;
    place_[var] = at;
  }
  void sift_up(Var var, size_t at) {
    while (at > 0) {
      const size_t parent = (at - 1) / 2;
      if (!before(var, heap_[parent])) break;
      put(heap_[parent], at);
      at = parent;
    }
    put(var, at);
  }
  void sift_down(Var var, size_t at) {
    while (2 * at + 1 < heap_.size()) {
      size_t child = 2 * at + 1;
      if (child + 1 < heap_.size() && before(heap_[child + 1], heap_[child])) ++child;
      if (!before(heap_[child], var)) break;
      put(heap_[child], at);
      at = child;
    }
    put(var, at);
  }

  size_t relevant_;
  double increment_ = 1;
  std::vector<double> activity_;
  std::vector<uint32_t> place_;  // in the heap, or kNone
  std::vector<Var> heap_;
  Marks scope_;
};

}  // namespace kc
