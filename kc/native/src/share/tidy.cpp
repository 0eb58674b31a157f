#include "share/tidy.hpp"

#include "share/gaps.hpp"
#include "share/primes.hpp"

namespace kc {
namespace {

class Tidier {
 public:
  Tidier(Specification& spec, const Rows& cover, Meter& meter)
      : spec_(spec), meter_(meter), random_(0), cover_(cover), others_(spec.shape(), meter) {}

  // Keeps what `passes` have done when the steps run out.
  template <class Passes>
  Rows run(uint64_t steps, Passes&& passes) {
    meter_.attempt(steps, [&] {
      for (const Row& row : cover_) others_.insert(row);
      passes();
    });
    return rows();
  }

  Rows rows() const {
    Rows kept;
    std::copy_if(cover_.begin(), cover_.end(), std::back_inserter(kept),
                 [](const Row& row) { return !row.outputs.empty(); });
    return kept;
  }

  void expand() {
    each_row([&](Row row) {
      std::vector<std::pair<size_t, Slot>> near;
      const Row reach{needed_literals(spec_, row), spec_.outputs_allowing(row.cube)};
      for (Slot slot : others_.meeting(reach))
        if (reach.contains(others_[slot]))
          near.emplace_back(row.cube.count_outside(others_[slot].cube), slot);
      meter_.tick(kStepsPerAllocation * near.size());
      std::sort(near.begin(), near.end());
      std::vector<const Row*> targets;
      for (auto [distance, slot] : near) targets.push_back(&others_[slot]);
      grow_towards(spec_, row, targets, meter_);
      drop_literals(spec_, row, random_);
      row = serving_all(spec_, row.cube);
      for (auto [distance, slot] : near)
        if (row.contains(others_[slot])) drop(slot);
      return row;
    });
  }

  void drop_redundant() {
    each_row([&](Row row) {
      if (row.outputs.all([&](uint32_t output) { return !gap(output, row.cube); })) row.outputs.clear();
      return row;
    });
  }

  // Makes each row the smallest that holds the points which no other does.
  void reduce() {
    each_row([&](const Row& row) { return reduced(row); });
  }

  void thin() {
    constexpr int kTries = 3;  // orders in which the literals go; more seldom find a shorter prime
    each_row([&](const Row& row) {
      const Row core = reduced(row);
      Row best{row.cube, core.outputs};
      if (core.outputs.empty()) return best;
      drop_literals(spec_, best, random_);
      for (int k = 0; k < kTries; ++k) {
        Row other = core;
        drop_literals(spec_, other, random_);
        if (other.wires() < best.wires()) best = other;
      }
      return best;
    });
  }

 private:
  std::optional<Bits> gap(uint32_t output, const Bits& cube) {
    return find_gap(spec_, others_, output, cube, meter_);
  }

  Row reduced(Row row) {
    std::optional<Bits> around;  // the smallest cube around the points found so far
    auto include_gap = [&](uint32_t output, const Bits& cube) {
      std::optional<Bits> found = gap(output, cube);
      if (!found) return false;
      spec_.narrow_to_on(output, *found);
      around = around ? *around & *found : *found;
      return true;
    };
    for (uint32_t output : row.outputs.members())
      if (!include_gap(output, row.cube)) row.outputs.erase(output);
    if (!around) return row;
    (*around - row.cube).each([&](Lit lit) {
      row.outputs.each([&](uint32_t output) {
        if (around->has(lit)) include_gap(output, with(row.cube, negate(lit)));
      });
    });
    return {*around, row.outputs};
  }

  void drop(Slot slot) {
    cover_[slot].outputs.clear();
    others_.replace(slot, cover_[slot]);
  }

  // Replaces each row, in random order, with what `change` makes of it in view of the others. A row that
  // serves no output is as good as gone.
  template <class Change>
  void each_row(Change&& change) {
    std::vector<Slot> order;
    for (Slot slot = 0; slot < cover_.size(); ++slot)
      if (!cover_[slot].outputs.empty()) order.push_back(slot);
    random_.shuffle(order);
    for (Slot slot : order) {
      if (cover_[slot].outputs.empty()) continue;
      others_.replace(slot, spec_.shape().blank());
      cover_[slot] = change(cover_[slot]);
      others_.replace(slot, cover_[slot]);
    }
  }

  Specification& spec_;
  Meter& meter_;
  Random random_;
  Rows cover_;
  RowIndex others_;  // the same rows in the same slots, but for the one that is being changed
};

}  // namespace

Rows expand_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter) {
  Tidier tidier(spec, cover, meter);
  return tidier.run(steps, [&] {
    constexpr double kWorthAnotherRound =
        0.99;  // times the rows before; the search finds smaller gains sooner
    tidier.expand();
    tidier.drop_redundant();
    size_t before = 0;
    do {
      before = tidier.rows().size();
      tidier.reduce();
      tidier.expand();
      tidier.drop_redundant();
    } while (tidier.rows().size() < kWorthAnotherRound * before);
  });
}

Rows thin_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter) {
  Tidier tidier(spec, cover, meter);
  return tidier.run(steps, [&] {
    Cost before;
    do {
      before = cost(tidier.rows());
      tidier.thin();
    } while (cost(tidier.rows()) < before);
  });
}

}  // namespace kc
