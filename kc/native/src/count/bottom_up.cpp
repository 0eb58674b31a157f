#include "count/bottom_up.hpp"

#include <algorithm>

#include "bdd/bdd.hpp"

namespace kc {
namespace {

template <class Algebra>
class Buckets {
 public:
  using Value = typename Algebra::Value;

  // The BDDs have the order of elimination, so the variable whose turn it is lies at the top of each.
  Buckets(const Formula& formula, const Decomposition& decomposition, Algebra& algebra, Meter& meter)
      : formula_(formula),
        order_(decomposition.order),
        algebra_(algebra),
        meter_(meter),
        bdd_(order_),
        clauses_(order_.size() + 1),
        tables_(order_.size() + 1) {
    bdd_.use(meter);
    for (const Lits& clause : formula.clauses) {
      uint32_t first = order_.size();
      for (Lit lit : clause) first = std::min(first, bdd_.level_of(var_of(lit)));
      clauses_[first].push_back(&clause);
    }
  }

  Value run() {
    for (uint32_t level = 0; level < order_.size(); ++level) {
      Table table = eliminate(order_[level], join_bucket(level));
      uint32_t next = order_.size();
      for (const Entry& entry : table) next = std::min(next, bdd_.level(entry.function));
      tables_[next].push_back(std::move(table));
      collect_garbage(level);
    }
    const Table last = join_bucket(order_.size());
    assert(last.size() <= 1);
    Value value = last.empty() ? algebra_.zero() : last[0].value;
    algebra_.multiply(value, algebra_.constant());
    return value;
  }

 private:
  struct Entry {
    Edge function;
    Value value;
  };
  using Table = std::vector<Entry>;  // no function is false, and none stands twice

  // One table is built at a time, and `place_` says where in it each function stands.
  void add(Table& table, Edge function, Value value) {
    constexpr uint64_t kStepsPerEntry = 4;
    assert(function != kFalse);
    meter_.tick(kStepsPerEntry * algebra_.steps(value));
    if (place_.size() <= function) place_.resize(2 * bdd_.edge_bound());
    uint32_t& place = place_[function];
    if (place < table.size() && table[place].function == function)
      return algebra_.add(table[place].value, value);
    place = table.size();
    table.push_back({function, std::move(value)});
  }

  Table join(const Table& left, const Table& right) {
    Table joined;
    for (const Entry& a : left)
      for (const Entry& b : right) {
        meter_.tick();
        const Edge both = bdd_.conjoin(a.function, b.function);
        if (both == kFalse) continue;
        Value product = a.value;
        algebra_.multiply(product, b.value);
        add(joined, both, std::move(product));
      }
    return joined;
  }

  // The clauses go first and then the smallest tables, so that what they rule out is never multiplied.
  Table join_bucket(uint32_t level) {
    Edge required = kTrue;
    for (const Lits* clause : clauses_[level])
      required = bdd_.conjoin(required, negate(bdd_.product(negated(*clause))));
    Table joined;
    if (required != kFalse) joined.push_back({required, algebra_.one()});
    std::vector<Table> tables = std::move(tables_[level]);
    std::stable_sort(tables.begin(), tables.end(),
                     [](const Table& a, const Table& b) { return a.size() < b.size(); });
    for (const Table& table : tables) joined = join(joined, table);
    return joined;
  }

  Table eliminate(Var var, Table table) {
    Table rest;
    for (Entry& entry : table) {
      const auto [low, high] = bdd_.branches(entry.function, var);
      if (formula_.roles[var] != Role::kCounted) {
        add(rest, bdd_.disjoin(low, high), std::move(entry.value));
      } else if (low == high) {
        algebra_.times_free(entry.value, var);
        add(rest, low, std::move(entry.value));
      } else {
        add_branch(rest, low, entry.value, literal(var, true));
        add_branch(rest, high, entry.value, literal(var));
      }
    }
    return rest;
  }

  void add_branch(Table& table, Edge function, Value value, Lit lit) {
    if (function == kFalse) return;
    algebra_.times(value, lit);
    add(table, function, std::move(value));
  }

  void collect_garbage(uint32_t level) {
    constexpr size_t kMinGarbage = 1 << 20;  // nodes; collecting also empties the computed table
    if (bdd_.nodes() < 2 * live_nodes_ + kMinGarbage + order_.size()) return;
    Edges roots;
    for (size_t later = level + 1; later < tables_.size(); ++later)
      for (const Table& table : tables_[later])
        for (const Entry& entry : table) roots.push_back(entry.function);
    bdd_.collect(roots);
    live_nodes_ = bdd_.nodes();
  }

  const Formula& formula_;
  const std::vector<Var>& order_;
  Algebra& algebra_;
  Meter& meter_;
  Bdd bdd_;
  // A bucket for each level, and a last one for what has no variable left.
  std::vector<std::vector<const Lits*>> clauses_;
  std::vector<std::vector<Table>> tables_;
  std::vector<uint32_t> place_;  // by edge
  size_t live_nodes_ = 0;
};

}  // namespace

template <class Algebra>
typename Algebra::Value count_bottom_up(const Formula& formula, const Decomposition& decomposition,
                                        Algebra& algebra, Meter& meter) {
  return Buckets<Algebra>(formula, decomposition, algebra, meter).run();
}

template Total count_bottom_up(const Formula&, const Decomposition&, CountAlgebra&, Meter&);
template Factored::Id count_bottom_up(const Formula&, const Decomposition&, FormAlgebra&, Meter&);

}  // namespace kc
