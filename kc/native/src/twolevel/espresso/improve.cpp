#include "twolevel/espresso/improve.hpp"

#include <algorithm>
#include <optional>

namespace kc {
namespace {

using Words = std::vector<Word>;

class Improver {
 public:
  Improver(Diagram& diagram, const Cubes& cover, Meter& meter)
      : diagram_(diagram), bdd_(diagram.bdd), meter_(meter), cover_(cover), random_(0) {}

  // Each pass ends with this, and leaves the cover prime and irredundant.
  const Cubes& expand_and_irredundant() {
    each_cube([&](size_t i) { expand(i); });
    each_cube([&](size_t i) { dropped_[i] = covered_alone(i) == kFalse; });
    return cover_;
  }

  // Shrinks each cube to the smallest that holds the points which it alone covers.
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
    std::vector<uint32_t> order = indices(cover_.size());
    random_.shuffle(order);
    dropped_.assign(cover_.size(), false);
    for (uint32_t i : order) {
      meter_.tick(cover_.size() * cover_.stride() / 2);
      if (!dropped_[i]) visit(i);
      collect_garbage();
    }
    Cubes kept(cover_.width());
    for (uint32_t i : order)
      if (!dropped_[i]) kept.push(cover_[i]);
    cover_ = std::move(kept);
  }

  void collect_garbage() {
    constexpr size_t kMinGarbage = 1 << 17;  // nodes; collecting also empties the computed table
    if (bdd_.nodes() <= 2 * live_nodes_ + kMinGarbage) return;
    diagram_.collect();
    live_nodes_ = bdd_.nodes();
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
    constexpr size_t kNearest = 48;  // those farther away can hardly ever be swallowed
    Words cube(cover_[i].begin(), cover_[i].end());
    Words wider = cube;
    Words needed(cube.size());  // the literals that no expansion can drop
    Lits loose;                 // the others
    cover_[i].each([&](Lit lit) {
      toggle(wider.data(), lit);
      if (is_implicant(wider))
        loose.push_back(lit);
      else
        toggle(needed.data(), lit);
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
    assert(Cube(cube).contains(cover_[i]));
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

}  // namespace

Cubes make_prime(Diagram& diagram, const Cubes& cover, Meter& meter) {
  assert(cover.width() == diagram.width);
  return Improver(diagram, cover, meter).expand_and_irredundant();
}

Cubes improve_primes(Diagram& diagram, const Cubes& cover, uint64_t steps, Meter& meter) {
  // Patience is counted in rounds without a gain. It grows with the allowance, and runs out early on the
  // small covers that are soon optimal.
  constexpr size_t kPatience = 20;
  constexpr uint64_t kStepsPerPatience = 1 << 24;
  const size_t patience = std::min(cover.size(), kPatience) * (1 + steps / kStepsPerPatience);
  assert(cover.width() == diagram.width);
  Improver improver(diagram, cover, meter);
  std::optional<Cubes> best;
  meter.attempt(steps, [&] {
    best = improver.expand_and_irredundant();
    for (size_t idle = 0; idle < patience; ++idle) {
      improver.reduce();
      const Cubes& next = improver.expand_and_irredundant();
      if (!next.smaller_than(*best)) continue;
      best = next;
      idle = 0;
    }
  });
  if (!best) throw OutOfSteps{};
  return *best;
}

}  // namespace kc
