#include "minimize/primes.hpp"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "bdd/tree.hpp"
#include "sat/solver.hpp"

namespace kc {
namespace {

using Words = std::vector<Word>;

class Isop {
 public:
  struct Result {
    Edge function;
    Factored::Id cubes;  // a sum whose parts overlap; it is only ever listed
  };

  Isop(Bdd& bdd, size_t width, size_t most, Meter& meter)
      : bdd_(bdd), most_(most), meter_(meter), form_(width) {}

  Cubes cover(Edge must, Edge may) { return form_.list(between(must, may).cubes, 0, most_, meter_); }

 private:
  Result between(Edge must, Edge may) {
    if (must == kFalse) return {kFalse, Factored::kEmpty};
    if (may == kTrue) return {kTrue, Factored::kEverything};
    if (auto known = known_.find(pair_key(must, may)); known != known_.end()) return known->second;
    meter_.tick(10);
    const Var var = bdd_.top(bdd_.level(must) < bdd_.level(may) ? must : may);
    const auto [must0, must1] = bdd_.branches(must, var);
    const auto [may0, may1] = bdd_.branches(may, var);
    const Result low = between(bdd_.conjoin(must0, negate(may1)), may0);
    const Result high = between(bdd_.conjoin(must1, negate(may0)), may1);
    const Edge left0 = bdd_.conjoin(must0, negate(low.function)),
               left1 = bdd_.conjoin(must1, negate(high.function));
    const Edge left = bdd_.disjoin(left0, left1);
    const Result both = between(left, bdd_.conjoin(may0, may1));

    const Edge f0 = bdd_.disjoin(low.function, both.function),
               f1 = bdd_.disjoin(high.function, both.function);
    Factored::Id cubes = form_.sum(form_.guard(literal(var), high.cubes), both.cubes);
    cubes = form_.sum(form_.guard(literal(var, true), low.cubes), cubes);
    if (form_.cubes(cubes) > most_) throw OutOfSteps{};
    return known_[pair_key(must, may)] = {bdd_.node(var, f0, f1), cubes};
  }

  Bdd& bdd_;
  size_t most_;
  Meter& meter_;
  Factored form_;
  std::unordered_map<uint64_t, Result> known_;
};

class Improver {
 public:
  Improver(Diagram& diagram, const Cubes& cover, Meter& meter)
      : diagram_(diagram), bdd_(diagram.bdd), meter_(meter), cover_(cover), random_(0) {}

  // Each pass ends with this, and leaves the cover prime and irredundant.
  const Cubes& expand_and_prune() {
    each_cube([&](size_t i) { expand(i); });
    each_cube([&](size_t i) { dropped_[i] = covered_alone(i) == kFalse; });
    return cover_;
  }

  void reduce() {
    each_cube([&](size_t i) {
      const Edge needed = covered_alone(i);
      dropped_[i] = needed == kFalse;
      if (dropped_[i]) return;
      Words probe(cover_.stride());
      for (Var var : bdd_.support(needed))
        for (Lit lit : {literal(var), literal(var, true)}) {
          toggle(probe.data(), lit);
          if (!bdd_.meets(needed, probe)) toggle(cover_.edit(i), negate(lit));
          toggle(probe.data(), lit);
        }
    });
  }

 private:
  // Visits the cubes in random order, and then removes those that were dropped.
  template <class Visit>
  void each_cube(Visit&& visit) {
    constexpr size_t kGarbage = 1 << 17;
    std::vector<uint32_t> order(cover_.size());
    for (uint32_t i = 0; i < order.size(); ++i) order[i] = i;
    random_.shuffle(order);
    dropped_.assign(cover_.size(), false);
    for (uint32_t i : order) {
      meter_.tick(cover_.size() * cover_.stride() / 2);
      if (!dropped_[i]) visit(i);
      if (bdd_.nodes() > 2 * live_nodes_ + kGarbage) diagram_.collect(), live_nodes_ = bdd_.nodes();
    }
    Cubes kept(cover_.width());
    for (uint32_t i : order)
      if (!dropped_[i]) kept.push(cover_[i]);
    cover_ = std::move(kept);
  }

  // The points that must be covered and that only cube i covers, over the variables that it leaves free.
  Edge covered_alone(size_t i) {
    const Cube cube = cover_[i];
    Lits lits = cube.lits();
    std::sort(lits.begin(), lits.end(),
              [&](Lit a, Lit b) { return bdd_.level_of(var_of(a)) < bdd_.level_of(var_of(b)); });
    Edge alone = diagram_.must == diagram_.may ? kTrue : diagram_.must;
    for (Lit lit : lits) alone = bdd_.cofactor(alone, lit);
    for (size_t j = 0, n = cover_.size(); j < n && alone != kFalse; ++j) {
      if (j == i || !cube.meets(cover_[j]) || dropped_[j]) continue;
      lits.clear();
      cover_[j].each([&](Lit lit) {
        if (!cube.has(lit)) lits.push_back(lit);
      });
      alone = bdd_.conjoin(alone, negate(bdd_.product(lits)));
    }
    return alone;
  }

  bool is_implicant(Cube cube) { return !bdd_.meets(negate(diagram_.may), cube); }

  // Grows cube i to swallow its nearest cubes where it can, and then in random directions until it is prime.
  void expand(size_t i) {
    constexpr size_t kNearest = 48;
    Words cube(cover_[i].begin(), cover_[i].end()), wider = cube, needed(cube.size());
    Lits loose;
    cover_[i].each([&](Lit lit) {
      toggle(wider.data(), lit);
      is_implicant(wider) ? loose.push_back(lit) : toggle(needed.data(), lit);
      toggle(wider.data(), lit);
    });
    std::vector<std::pair<int, uint32_t>> near;
    for (uint32_t j = 0, n = cover_.size(); j < n; ++j) {
      if (j == i || !Cube(needed).contains(cover_[j]) || dropped_[j]) continue;
      int distance = 0;
      for (size_t w = 0; w < cube.size(); ++w) distance += popcount(cube[w] & ~cover_[j][w]);
      near.emplace_back(distance, j);
    }
    const size_t tried = std::min(kNearest, near.size());
    std::partial_sort(near.begin(), near.begin() + tried, near.end());
    for (size_t k = 0; k < tried; ++k) {
      for (size_t w = 0; w < cube.size(); ++w) wider[w] = cube[w] & cover_[near[k].second][w];
      if (is_implicant(wider)) cube = wider;
    }
    random_.shuffle(loose);
    for (Lit lit : loose) {
      if (!Cube(cube).has(lit)) continue;
      toggle(cube.data(), lit);
      if (!is_implicant(cube)) toggle(cube.data(), lit);
    }
    for (auto [distance, j] : near) dropped_[j] = Cube(cube).contains(cover_[j]);
    std::copy(cube.begin(), cube.end(), cover_.edit(i));
  }

  Diagram& diagram_;
  Bdd& bdd_;
  Meter& meter_;
  Cubes cover_;
  Random random_;
  std::vector<uint8_t> dropped_;
  size_t live_nodes_ = 0;
};

std::vector<uint32_t> largest_first(const Cubes& cover) {
  std::vector<uint32_t> order(cover.size());
  for (uint32_t i = 0; i < order.size(); ++i) order[i] = i;
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return cover[a].literals() < cover[b].literals(); });
  return order;
}

}  // namespace

Cubes irredundant_primes(Diagram& diagram, Edge must, Edge may, size_t most, Meter& meter) {
  return Isop(diagram.bdd, diagram.width, most, meter).cover(must, may);
}

Cubes improve_primes(Diagram& diagram, const Cubes& cover, uint64_t steps, Meter& meter) {
  Improver improver(diagram, cover, meter);
  std::optional<Cubes> best;
  meter.attempt(steps, [&] {
    best = improver.expand_and_prune();
    // Patience grows with the allowance, and runs out early on the small covers that are soon optimal.
    const size_t patience = std::min<size_t>(cover.size(), 20) * (1 + (steps >> 24));
    for (size_t idle = 0; idle < patience; ++idle) {
      improver.reduce();
      if (const Cubes& next = improver.expand_and_prune(); next.smaller_than(*best)) best = next, idle = 0;
    }
  });
  if (!best) throw OutOfSteps{};
  return *best;
}

Cubes peel(Diagram& diagram, const Cubes& cover, Meter& meter) {
  Bdd& bdd = diagram.bdd;
  Planner planner(bdd, diagram.width, meter);
  Cubes pieces(diagram.width);
  Edge left = kTrue;
  for (uint32_t i : largest_first(cover)) {
    const Edge cube = bdd.product(cover[i].lits());
    pieces.append(planner.list(bdd.conjoin(cube, left)));
    left = bdd.conjoin(left, negate(cube));
  }
  return pieces;
}

Cubes drop_redundant(const Cubes& cover, Meter& meter) {
  std::vector<bool> dropped(cover.size());
  const std::vector<uint32_t> order = largest_first(cover);
  Cubes kept(cover.width());
  for (auto i = order.rbegin(); i != order.rend(); ++i) {
    Cnf outside{cover.width(), {}};
    for (uint32_t j : order)
      if (j != *i && !dropped[j] && cover[j].meets(cover[*i])) {
        Lits& clause = outside.clauses.emplace_back();
        cover[j].each([&](Lit lit) { clause.push_back(negate(lit)); });
      }
    meter.tick(cover.size());
    dropped[*i] = Solver(std::move(outside), 0, meter).solve(cover[*i].lits()) == Answer::kUnsat;
    if (!dropped[*i]) kept.push(cover[*i]);
  }
  return kept;
}

}  // namespace kc
