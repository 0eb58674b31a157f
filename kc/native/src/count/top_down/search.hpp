// The top-down counter: a search that decides along the tree decomposition, multiplies independent
// components, and caches them. Its design follows Bacchus, Dalmao and Pitassi's #DPLL with caching, as in
// Cachet and sharpSAT.
//
// It can give up at any decision. What it has finished is in the cache, so the next call soon gets back
// there.
#pragma once

#include <optional>

#include "count/algebra.hpp"
#include "count/top_down/analyzer.hpp"
#include "count/top_down/cache.hpp"

namespace kc {

template <class Algebra>
class TopDown {
 public:
  using Value = typename Algebra::Value;

  TopDown(const ClauseStore& store, Algebra& algebra, Cache& cache, Meter& meter);

  // The value of the models that agree with `decisions`, which must not be on hidden variables. Nothing if it
  // takes more than `steps`.
  std::optional<Value> count(const Lits& decisions, uint64_t steps, Meter& meter);

  // After a count that gave up: the decisions that it was under, from the outermost, down to the first
  // component that was not the last of its product. Splitting the case along them loses no work.
  const Lits& unfinished() const { return unfinished_; }
  // How many counted variables propagation has left open in that case.
  size_t open_variables() const { return open_variables_; }

 private:
  using Component = ComponentAnalyzer::Component;

  Value product_of_rest(const Component& parent);
  Value value_of(const Component& component);

  const ClauseStore& store_;
  Algebra& algebra_;
  Cache& cache_;
  Meter* meter_;
  Path path_;
  ComponentAnalyzer analyzer_;

  std::vector<Component> components_;  // a stack, as are the keys
  std::string keys_;
  std::string saved_;

  uint64_t last_step_ = 0;
  bool has_given_up_ = false;
  Lits unfinished_;
  size_t open_variables_ = 0;
};

}  // namespace kc
