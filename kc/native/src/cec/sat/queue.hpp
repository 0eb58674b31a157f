// The variables that wait for a decision, in a binary heap with the highest score on top.
#pragma once

#include "base/basics.hpp"

namespace kc::cec {

class ScoreQueue {
 public:
  void add_variable() {
    scores_.push_back(0);
    places_.push_back(kNone);
  }
  bool empty() const { return heap_.empty(); }
  void clear() {
    for (Var var : heap_) places_[var] = kNone;
    heap_.clear();
  }

  double score(Var var) const { return scores_[var]; }
  // The score of a variable that waits may only rise.
  void set_score(Var var, double score) {
    scores_[var] = score;
    if (places_[var] != kNone) rise(var, places_[var]);
  }
  void scale(double factor) {
    for (double& score : scores_) score *= factor;
  }

  void push(Var var) {
    if (places_[var] != kNone) return;
    heap_.push_back(var);
    rise(var, heap_.size() - 1);
  }
  // Floyd's way: the hole sinks to a leaf, where the last variable most likely belongs.
  Var pop() {
    const Var top = heap_[0];
    const Var last = heap_.back();
    heap_.pop_back();
    places_[top] = kNone;
    if (empty()) return top;
    size_t hole = 0;
    for (size_t child = 1; child < heap_.size(); child = 2 * hole + 1) {
      if (child + 1 < heap_.size()) child += scores_[heap_[child + 1]] > scores_[heap_[child]];
      places_[heap_[hole] = heap_[child]] = hole;
      hole = child;
    }
    rise(last, hole);
    return top;
  }

 private:
  void rise(Var var, size_t hole) {
    for (; hole > 0 && scores_[heap_[(hole - 1) / 2]] < scores_[var]; hole = (hole - 1) / 2)
      places_[heap_[hole] = heap_[(hole - 1) / 2]] = hole;
    places_[heap_[hole] = var] = hole;
  }

  std::vector<double> scores_;
  std::vector<uint32_t> places_;  // in the heap, or kNone
  std::vector<Var> heap_;
};

}  // namespace kc::cec
