#include "enumerate/dual.hpp"

#include <algorithm>

namespace kc {
namespace {

// Each blocking clause slows every later cube, so a region is halved before it holds more than this.
constexpr size_t kMaxBlocked = 2048;
constexpr size_t kSplitAt = kMaxBlocked * 3 / 4;  // with less room left, setting up P and N does not pay

// P and N, confined to one region.
class Enumerator {
 public:
  Enumerator(const Bounds& bounds, DualOptions options, const Lits& region, Meter& meter)
      : circuit_(bounds.must),
        options_(options),
        region_(region),
        p_(circuit_.encode_p(options.encoding), circuit_.relevant(), meter),
        n_(bounds.may, options.encoding, meter),
        in_region_(circuit_.inputs()) {
    const std::vector<double> scores = circuit_.literal_scores();
    for (Var var = 0; var < circuit_.inputs(); ++var) {
      const double up = scores[literal(var)];
      const double down = scores[literal(var, true)];
      p_.favour(literal(var, down > up), up + down);
    }
    if (options.entailment == Entailment::kSyntactic) clauses_ = circuit_.encode_p(options.encoding).clauses;
    for (Lit lit : region) in_region_.insert(var_of(lit));
  }

  void block_in_p(const Lits& cube) { p_.add(negated(cube)); }
  void block(const Lits& cube) {
    block_in_p(cube);
    n_.block(cube);
  }
  bool flip(const Lits& cube) { return p_.flip(negated(cube)); }

  bool next(Lits& cube) {
    if (!started_) {
      started_ = true;
      if (!p_.assume(region_)) return false;
    }
    if (p_.resume([this] { return is_entailed(); }) == Answer::kUnsat) return false;
    const size_t fixed = options_.overlap ? 0 : region_.size();  // a disjoint cube must stay in its region
    cube = n_.shrink(model(), fixed, options_.shrink);
    return true;
  }

  // Needs a trail on which every decision is relevant. Pushes the parts of the region still unsearched.
  void push_unsearched(std::vector<Region>& regions) const {
    const Cubes none(circuit_.relevant());
    Lits cube = region_;
    size_t level = region_.size() + 1;
    for (size_t at = 0; at < p_.trail().size(); ++at) {
      const Lit lit = p_.trail()[at];
      if (var_of(lit) >= circuit_.relevant() || in_region_.has(var_of(lit))) continue;
      if (level <= p_.depth() && at == p_.start_of(level)) {
        regions.push_back({cube, none});
        regions.back().cube.push_back(negate(lit));
        ++level;
      }
      cube.push_back(lit);
    }
    regions.push_back({cube, none});
  }

 private:
  // The inputs on P's trail, those of the region first.
  const Lits& model() {
    model_ = region_;
    for (Lit lit : p_.trail())
      if (var_of(lit) < circuit_.inputs() && !in_region_.has(var_of(lit))) model_.push_back(lit);
    return model_;
  }

  bool satisfies_p() {
    // The clause that was open last time most likely still is, so the scan starts there.
    for (size_t left = clauses_.size(); left > 0; --left) {
      const Lits& clause = clauses_[open_];
      if (std::none_of(clause.begin(), clause.end(), [&](Lit lit) { return p_.is_true(lit); })) return false;
      open_ = (open_ + 1) % clauses_.size();
    }
    return true;
  }

  bool is_entailed() {
    if (options_.entailment == Entailment::kNone) return false;
    if (options_.entailment == Entailment::kSyntactic && !satisfies_p()) return false;
    return n_.refutes(model(), options_.entailment != Entailment::kPropagation);
  }

  const Circuit& circuit_;
  DualOptions options_;
  Lits region_, model_;
  Solver p_;
  Negation n_;
  Marks in_region_;
  std::vector<Lits> clauses_;
  size_t open_ = 0;
  bool started_ = false;
};

// Splits on the input that the most blocked cubes fix, so that the fewest go to both halves.
void push_halves(const Region& region, std::vector<Region>& regions) {
  const Cubes& blocked = region.blocked;
  std::vector<size_t> uses(2 * blocked.width());
  for (size_t i = 0; i < blocked.size(); ++i) blocked[i].each([&](Lit lit) { ++uses[lit]; });
  for (Lit lit : region.cube) uses[lit] = 0;
  auto score = [&](Var var) {
    const size_t up = uses[literal(var)];
    const size_t down = uses[literal(var, true)];
    return std::pair(up + down, std::min(up, down));
  };
  Var best = 0;
  for (Var var = 1; var < blocked.width(); ++var)
    if (score(var) > score(best)) best = var;
  assert(score(best).first > 0);
  for (Lit lit : {literal(best), literal(best, true)}) {
    Region& half = regions.emplace_back(Region{region.cube, Cubes(blocked.width())});
    half.cube.push_back(lit);
    for (size_t i = 0; i < blocked.size(); ++i)
      if (!blocked[i].has(negate(lit))) half.blocked.push(blocked[i]);
  }
}

void list_disjoint(Enumerator& enumerator, Region region, Quota& quota, Batch& batch) {
  for (size_t i = 0; i < region.blocked.size(); ++i) enumerator.block(region.blocked[i].lits());
  for (Lits cube; enumerator.next(cube);) {
    enumerator.block(cube);
    batch.cubes.push_lits(cube);
    region.blocked.push_lits(cube);
    if (region.blocked.size() >= kMaxBlocked || quota.is_met(batch.cubes))
      return batch.rest.push_back(std::move(region));
  }
}

// Remembers a fixed number of recent cubes: without blocking, the same one tends to be found again soon.
class RecentCubes {
 public:
  // If it is none, it must become the next cube of `found`.
  bool is_repeat(const Cubes& found, const Lits& cube) {
    uint64_t hash = 0;
    for (Lit lit : cube) hash += scramble(lit + 1);
    uint32_t& slot = slots_[hash % slots_.size()];
    auto is_shared = [&](Lit lit) { return found[slot].has(lit); };
    const bool has_same_size = slot != kNone && found[slot].literals() == cube.size();
    if (has_same_size && std::all_of(cube.begin(), cube.end(), is_shared)) return true;
    slot = found.size();
    return false;
  }

 private:
  static constexpr size_t kSlots = 1 << 16;  // as many as the largest batch has cubes
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(kSlots, kNone);
};

void list_overlapping(Enumerator& enumerator, RecentCubes& recent, Quota& quota, Batch& batch) {
  for (Lits cube; enumerator.next(cube);) {
    if (!recent.is_repeat(batch.cubes, cube)) batch.cubes.push_lits(cube);
    if (!enumerator.flip(cube)) return;
    if (quota.is_met(batch.cubes)) return enumerator.push_unsearched(batch.rest);
  }
}

}  // namespace

Batch enumerate_dual(const Bounds& bounds, DualOptions options, std::vector<Region> regions, size_t cubes,
                     Meter& meter) {
  Batch batch{Cubes(bounds.must.relevant()), std::move(regions)};
  Quota quota(cubes, meter);
  RecentCubes recent;
  while (!batch.rest.empty() && !quota.is_met(batch.cubes)) {
    Region region = std::move(batch.rest.back());
    batch.rest.pop_back();
    if (region.blocked.size() > kSplitAt) {
      push_halves(region, batch.rest);
      continue;
    }
    Enumerator enumerator(bounds, options, region.cube, meter);
    if (options.overlap)
      list_overlapping(enumerator, recent, quota, batch);
    else
      list_disjoint(enumerator, std::move(region), quota, batch);
  }
  return batch;
}

Cubes list_primes(const Bounds& bounds, Meter& meter) {
  const DualOptions options{/*overlap=*/true, Shrink::kPrime, Entailment::kNone,
                            Encoding::kPlaistedGreenbaum};
  Enumerator enumerator(bounds, options, {}, meter);
  Cubes primes(bounds.must.relevant());
  for (Lits cube; enumerator.next(cube);) {
    primes.push_lits(cube);
    enumerator.block_in_p(cube);
  }
  return primes;
}

}  // namespace kc
