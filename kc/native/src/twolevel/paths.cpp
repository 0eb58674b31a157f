#include "twolevel/paths.hpp"

namespace kc {
namespace {

class TreeInducer {
 public:
  TreeInducer(size_t inputs, const Paths& on, const Paths& off, Meter& meter)
      : inputs_(inputs), on_(on), off_(off), meter_(meter) {}

  // `on` and `off` are the numbers of the cubes that meet the region.
  void split(const Bits& region, const Bits& on, const Bits& off, std::vector<Bits>& leaves) {
    if (on.empty()) return;
    if (off.empty()) return leaves.push_back(region);
    const Var var = purest(on, off);
    for (Lit lit : {literal(var), literal(var, true)})
      split(with(region, lit), on - on_.having(negate(lit)), off - off_.having(negate(lit)), leaves);
  }

 private:
  Var purest(const Bits& on, const Bits& off) {
    meter_.tick(kStepsPerAllocation + 2 * inputs_ * (kStepsPerNode + on.words() + off.words()));
    auto impurity = [&](Lit lit) {
      const double ons = on.count_outside(on_.having(negate(lit)));
      const double offs = off.count_outside(off_.having(negate(lit)));
      return ons * offs / std::max(1.0, ons + offs);
    };
    auto separates = [&](Lit lit) {
      return on.intersects(on_.having(lit)) && off.intersects(off_.having(negate(lit)));
    };
    Var best = kNone;
    double least = 0;
    for (Var var = 0; var < inputs_; ++var) {
      const Lit lit = literal(var);
      if (!separates(lit) && !separates(negate(lit))) continue;
      const double left = impurity(lit) + impurity(negate(lit));
      if (best != kNone && left >= least) continue;
      best = var;
      least = left;
    }
    assert(best != kNone);  // disjoint cubes conflict in some input
    return best;
  }

  size_t inputs_;
  const Paths &on_, &off_;
  Meter& meter_;
};

}  // namespace

Paths::Paths(size_t inputs, std::vector<Bits> cubes)
    : cubes_(std::move(cubes)), having_(2 * inputs, Bits(cubes_.size())) {
  for (uint32_t k = 0; k < cubes_.size(); ++k) cubes_[k].each([&](Lit lit) { having_[lit].insert(k); });
}

Bits Paths::all() const {
  Bits numbers(cubes_.size());
  for (uint32_t k = 0; k < cubes_.size(); ++k) numbers.insert(k);
  return numbers;
}

const Bits* Paths::first_meeting(const Bits& cube, Meter& meter) const {
  const Bits* found = nullptr;
  uint64_t looks = 0;
  for (size_t w = 0; w < words_for(cubes_.size()) && !found; ++w) {
    Word left = ~Word{0};
    cube.all([&](Lit lit) {
      left &= ~having_[negate(lit)][w];
      ++looks;
      return left != 0;
    });
    // The last word has spare bits, which no literal rules out.
    if (left && 64 * w + lowest_bit(left) < cubes_.size()) found = &cubes_[64 * w + lowest_bit(left)];
  }
  meter.tick(kStepsPerNode + 2 * looks);
  return found;
}

std::vector<Bits> induce_tree(size_t inputs, const Paths& on, const Paths& off, Meter& meter) {
  std::vector<Bits> leaves;
  TreeInducer(inputs, on, off, meter).split(Bits(2 * inputs), on.all(), off.all(), leaves);
  return leaves;
}

}  // namespace kc
