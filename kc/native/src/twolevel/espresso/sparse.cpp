#include "twolevel/espresso/sparse.hpp"

#include "twolevel/espresso/cover.hpp"
#include "twolevel/espresso/primes.hpp"

namespace kc {
namespace {

class Sparsifier {
 public:
  Sparsifier(Specification& spec, const Rows& rows, Meter& meter) : spec_(spec), cover_(spec, rows, meter) {}

  Rows rows() const { return cover_.rows(); }

  void sparsify_all() {
    cover_.revise_all(random_, [&](const Row& row) { return sparsified(row); });
  }

  void rewire_some_row() {
    constexpr size_t kMaxNeighbours = 12;  // a large row meets many, and can spare few of them anything
    const Slot slot = random_.below(cover_.slots());
    revise(slot, [&](const Row& row) { return perturbed(row); });
    std::vector<Slot> neighbours = cover_.meeting(cover_[slot]);
    neighbours.erase(std::remove(neighbours.begin(), neighbours.end(), slot), neighbours.end());
    random_.shuffle(neighbours);
    neighbours.resize(std::min(neighbours.size(), kMaxNeighbours));
    neighbours.push_back(slot);
    for (Slot other : neighbours) revise(other, [&](const Row& row) { return sparsified(row); });
    if (added_ > Change{0, 0}) undo();
    forget();
  }

  void undo() {
    for (auto change = history_.rbegin(); change != history_.rend(); ++change)
      cover_.put(change->first, change->second);
  }

 private:
  using Change = std::pair<int64_t, int64_t>;  // in rows, and in wires

  static int64_t wires(const Row& row) { return row.outputs.empty() ? 0 : row.wires(); }

  template <class Revision>
  void revise(Slot slot, Revision&& revision) {
    const Row& old = history_.emplace_back(slot, cover_[slot]).second;
    cover_.revise(slot, revision);
    added_.first -= cover_[slot].outputs.empty() && !old.outputs.empty();
    added_.second += wires(cover_[slot]) - wires(old);
  }

  void forget() {
    history_.clear();
    added_ = {0, 0};
  }

  Row sparsified(const Row& row) {
    constexpr int kTries = 2;  // orders in which the literals go; more seldom find a shorter prime
    const Row core = cover_.reduced(row);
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
  Row perturbed(const Row& old) {
    Row row = cover_.reduced(old);
    if (row.outputs.empty()) return row;
    with_all_outputs(spec_, row.cube).outputs.each([&](uint32_t output) {
      if (random_.below(2)) row.outputs.insert(output);
    });
    drop_literals(spec_, row, random_);
    return with_all_outputs(spec_, row.cube);
  }

  Specification& spec_;
  Cover cover_;
  Random random_{0};
  std::vector<std::pair<Slot, Row>> history_;  // what the move under way has replaced,
  Change added_;                               // and what it has cost
};

}  // namespace

Rows make_sparse(Specification& spec, const Rows& rows, uint64_t steps, Meter& meter) {
  Sparsifier sparsifier(spec, rows, meter);
  meter.attempt(steps, [&] {
    Cost before;
    do {
      before = cost(sparsifier.rows());
      sparsifier.sparsify_all();
    } while (cost(sparsifier.rows()) < before);
  });
  return sparsifier.rows();
}

Rows rewire_rows(Specification& spec, const Rows& rows, uint64_t steps, Meter& meter) {
  Sparsifier sparsifier(spec, rows, meter);
  meter.attempt(steps, [&] {
    while (!rows.empty()) sparsifier.rewire_some_row();
  });
  sparsifier.undo();  // the move that was cut short
  return sparsifier.rows();
}

}  // namespace kc
