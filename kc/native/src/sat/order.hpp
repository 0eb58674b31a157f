// The order of decisions: relevant variables before all others, and within each kind the most active.
#pragma once

#include "base/basics.hpp"

namespace kc {

class Order {
 public:
  Order(size_t variables, size_t relevant)
      : relevant_(relevant), activity_(variables), place_(variables, kNone) {
    for (Var var = 0; var < variables; ++var) insert(var);
  }

  bool empty() const { return heap_.empty(); }
  Var top() const { return heap_[0]; }

  void insert(Var var) {
    if (place_[var] != kNone) return;
    heap_.push_back(var);
    raise(var, heap_.size() - 1);
  }
  void pop() {
    place_[heap_[0]] = kNone;
    const Var last = heap_.back();
    heap_.pop_back();
    if (heap_.empty()) return;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < heap_.size(); at = child) {
      child += child + 1 < heap_.size() && before(heap_[child + 1], heap_[child]);
      if (!before(heap_[child], last)) break;
      put(heap_[child], at);
    }
    put(last, at);
  }

  void bump(Var var, double times = 1) {
    activity_[var] += times * increment_;
    if (place_[var] != kNone) raise(var, place_[var]);
  }
  // Ages every activity, by making later bumps larger.
  void decay() {
    if ((increment_ /= 0.95) < 1e100) return;
    for (double& activity : activity_) activity *= 1e-100;
    increment_ *= 1e-100;
  }

 private:
  bool before(Var a, Var b) const {
    if ((a < relevant_) != (b < relevant_)) return a < b;
    return activity_[a] != activity_[b] ? activity_[a] > activity_[b] : a < b;
  }
  void put(Var var, size_t at) { heap_[place_[var] = at] = var; }
  void raise(Var var, size_t at) {
    for (; at && before(var, heap_[(at - 1) / 2]); at = (at - 1) / 2) put(heap_[(at - 1) / 2], at);
    put(var, at);
  }

  size_t relevant_;
  double increment_ = 1;
  std::vector<double> activity_;
  std::vector<uint32_t> place_;
  std::vector<Var> heap_;
};

}  // namespace kc
