#include "count/top_down/counter.hpp"

namespace kc {

Counter::Counter(const DecomposedCnf& cnf, const Weights& weights, size_t cache_bytes, Meter& meter)
    : store_(cnf.formula, cnf.decomposition, meter),
      totals_(cnf.formula, weights, meter),
      cache_(cache_bytes) {}

std::unique_ptr<Counter::Search> Counter::borrow(Meter& meter) {
  std::unique_lock lock(mutex_);
  if (idle_.empty()) {
    lock.unlock();
    return std::make_unique<Search>(store_, totals_, cache_, meter);
  }
  std::unique_ptr<Search> search = std::move(idle_.back());
  idle_.pop_back();
  return search;
}

Counter::Unfinished Counter::unfinished(const Search& search) const {
  std::vector<size_t> open{search.open_variables()};
  for (Lit decision : search.unfinished()) {
    const bool is_counted = store_.role(var_of(decision)) == Role::kCounted;
    open.push_back(open.back() - is_counted);
  }
  return {search.unfinished(), open};
}

// A search that the budget stops is left half way, and so is never handed back.
std::variant<Total, Counter::Unfinished> Counter::count(const Lits& decisions, uint64_t steps, Meter& meter) {
  for (Lit lit : decisions)
    require(var_of(lit) < store_.variables() && store_.role(var_of(lit)) != Role::kHidden,
            "a case is malformed");
  std::unique_ptr<Search> search = borrow(meter);
  std::variant<Total, Unfinished> outcome;
  if (std::optional<Total> total = search->count(decisions, steps, meter))
    outcome = std::move(*total);
  else
    outcome = unfinished(*search);
  std::lock_guard lock(mutex_);
  idle_.push_back(std::move(search));
  return outcome;
}

Factored factor_top_down(const DecomposedCnf& cnf, Meter& meter) {
  // What the cache loses changes the form, so its size must not follow the machine's.
  constexpr size_t kCacheBytes = size_t{2} << 30;
  const ClauseStore store(cnf.formula, cnf.decomposition, meter);
  FormAlgebra nodes(cnf.formula);
  Cache cache(kCacheBytes);
  return nodes.form(*TopDown<FormAlgebra>(store, nodes, cache, meter).count({}, Meter::kUnlimited, meter));
}

}  // namespace kc
