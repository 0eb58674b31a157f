#include "twolevel/espresso/sparse.hpp"

#include "twolevel/espresso/cover.hpp"
#include "twolevel/espresso/primes.hpp"

namespace kc {
namespace {

class Thinner {
 public:
  Thinner(Specification& spec, const Rows& cover, Meter& meter) : spec_(spec), draft_(spec, cover, meter) {}

  Rows rows() const { return draft_.rows(); }

  void thin_all() {
    draft_.revise_all(random_, [&](const Row& row) { return thinned(row); });
  }

  void rewire_some_row() {
    constexpr size_t kMostNeighbours = 12;  // a large row meets many, and can spare few of them anything
    const Slot slot = random_.below(draft_.slots());
    revise(slot, [&](const Row& row) { return shaken(row); });
    std::vector<Slot> neighbours = draft_.meeting(draft_[slot]);
    neighbours.erase(std::remove(neighbours.begin(), neighbours.end(), slot), neighbours.end());
    random_.shuffle(neighbours);
    neighbours.resize(std::min(neighbours.size(), kMostNeighbours));
    neighbours.push_back(slot);
    for (Slot other : neighbours) revise(other, [&](const Row& row) { return thinned(row); });
    if (added_ > Change{0, 0}) undo();
    forget();
  }

  void undo() {
    for (auto change = history_.rbegin(); change != history_.rend(); ++change)
      draft_.put(change->first, change->second);
  }

 private:
  using Change = std::pair<int64_t, int64_t>;  // in rows, and in wires

  static int64_t wires(const Row& row) { return row.outputs.empty() ? 0 : row.wires(); }

  template <class Revision>
  void revise(Slot slot, Revision&& revision) {
    const Row& old = history_.emplace_back(slot, draft_[slot]).second;
    draft_.revise(slot, revision);
    added_.first -= draft_[slot].outputs.empty() && !old.outputs.empty();
    added_.second += wires(draft_[slot]) - wires(old);
  }

  void forget() {
    history_.clear();
    added_ = {0, 0};
  }

  Row thinned(const Row& row) {
    constexpr int kTries = 2;  // orders in which the literals go; more seldom find a shorter prime
    const Row core = draft_.reduced(row);
    Row best{row.cube, core.outputs};
    if (core.outputs.empty()) return best;
    drop_literals(spec_, best, random_);
    for (int k = 0; k < kTries && core.cube != best.cube; ++k) {
      Row other = core;
      drop_literals(spec_, other, random_);
      if (other.wires() < best.wires()) best = other;
    }
    return best;
  }

  // Any large row that holds what this one alone must.
  Row shaken(const Row& old) {
    Row row = draft_.reduced(old);
    if (row.outputs.empty()) return row;
    serving_all(spec_, row.cube).outputs.each([&](uint32_t output) {
      if (random_.below(2)) row.outputs.insert(output);
    });
    drop_literals(spec_, row, random_);
    return serving_all(spec_, row.cube);
  }

  Specification& spec_;
  Draft draft_;
  Random random_{0};
  std::vector<std::pair<Slot, Row>> history_;  // what the move under way has replaced,
  Change added_;                               // and what it has cost
};

}  // namespace

Rows thin_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter) {
  Thinner thinner(spec, cover, meter);
  meter.attempt(steps, [&] {
    Cost before;
    do {
      before = cost(thinner.rows());
      thinner.thin_all();
    } while (cost(thinner.rows()) < before);
  });
  return thinner.rows();
}

Rows rewire_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter) {
  Thinner thinner(spec, cover, meter);
  meter.attempt(steps, [&] {
    while (!cover.empty()) thinner.rewire_some_row();
  });
  thinner.undo();  // the move that was cut short
  return thinner.rows();
}

}  // namespace kc
