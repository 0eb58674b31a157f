// Counts the cases of one formula, on any number of threads at once.
//
// All cases share one cache. Each call borrows a search that is idle, with the clauses that it has learned.
#pragma once

#include <variant>

#include "count/decomposed_cnf.hpp"
#include "count/top_down/search.hpp"

namespace kc {

class Counter {
 public:
  // The steps did not suffice.
  struct Unfinished {
    Lits decisions;            // to split the case along, as TopDown explains
    std::vector<size_t> open;  // at most so many counted variables are open after 0, 1, ... of those
  };

  // The CNF must outlive this.
  Counter(const DecomposedCnf& cnf, const Weights& weights, size_t cache_bytes, Meter& meter);

  size_t variables() const { return store_.variables(); }
  std::variant<Total, Unfinished> count(const Lits& decisions, uint64_t steps, Meter& meter);

 private:
  using Search = TopDown<CountAlgebra>;

  std::unique_ptr<Search> borrow(Meter& meter);
  Unfinished unfinished(const Search& search) const;

  ClauseStore store_;
  CountAlgebra totals_;
  Cache cache_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Search>> idle_;
};

// The same search, for a factored form.
Factored factor_top_down(const DecomposedCnf& cnf, Meter& meter);

}  // namespace kc
