#include "twolevel/disjoint/annealer.hpp"

namespace kc {
namespace {

// For two adjacent rows, a + b: the pieces that remain of the two outside their consensus.
size_t remainder_pieces(const Row& a, const Row& b) {
  const size_t literals = a.cube.count_outside(b.cube) + b.cube.count_outside(a.cube);
  if (!a.outputs.intersects(b.outputs)) return literals;
  const size_t conflicting = 2;  // the literals of one input
  return literals - conflicting + !a.outputs.is_subset_of(b.outputs) + !b.outputs.is_subset_of(a.outputs);
}

Row consensus_of(const Row& a, const Row& b) {
  if (!a.outputs.intersects(b.outputs)) return {a.cube | b.cube, a.outputs | b.outputs};
  const Bits both = a.cube | b.cube;
  return {both - opposite(both), a.outputs & b.outputs};
}

}  // namespace

Annealer::Annealer(Shape shape, Specification* spec, RowIndex* others, double uphill_chance, Random& random,
                   Meter& meter)
    : shape_(shape),
      spec_(spec),
      others_(others),
      uphill_chance_(uphill_chance),
      random_(random),
      meter_(meter),
      sharp_(spec, random, meter),
      rows_(shape, meter) {}

Rows Annealer::run(const Rows& start, uint64_t steps) {
  // In steps. Where don't-cares abound, growth does most of the work.
  constexpr uint64_t kGrowthPerConsensus = 4;
  for (Row row : start)
    if (!spec_ || spec_->drop_dont_care_outputs(row)) add(row);
  merge_all();
  uint64_t on_growth = 0;
  uint64_t on_consensus = 0;
  while (on_growth + on_consensus < steps && rows_.size() && (spec_ || has_pairs())) {
    const uint64_t before = meter_.steps();
    const bool grows = spec_ && (!has_pairs() || on_growth < kGrowthPerConsensus * on_consensus);
    if (grows)
      regrow_some_row();
    else
      move_some_pair();
    merge_all();
    (grows ? on_growth : on_consensus) += meter_.steps() - before;
  }
  return rows_.rows();
}

void Annealer::add(const Row& row) {
  const std::vector<Slot>& neighbours = rows_.adjacent(row);
  const Slot slot = rows_.insert(row);
  versions_.resize(rows_.slots());
  meter_.tick(kStepsPerRow * neighbours.size());
  for (Slot other : neighbours) {
    const Pair pair{slot, other, versions_[slot], versions_[other]};
    const size_t pieces = remainder_pieces(row, rows_[other]);
    if (pieces == 0) merging_.push_back(pair);
    if (pieces == 1) level_.push_back(pair);
    if (pieces == 2) uphill_.push_back(pair);
  }
}

void Annealer::remove(Slot slot) {
  rows_.erase(slot);
  ++versions_[slot];
}

// Makes the move, unless it costs too much. The first piece gets the slot of the last replaced row.
void Annealer::apply_move(size_t max_added) {
  if (pieces_.size() > replaced_.size() + max_added) return;
  if (uphill_chance_ == 0 && pieces_.size() == replaced_.size()) {
    size_t wires = 0;
    for (Slot old : replaced_) wires += rows_[old].wires();
    if (cost(pieces_).second > wires) return;
  }
  for (Slot old : replaced_) remove(old);
  for (const Row& piece : pieces_) add(piece);
  ++moves_;
}

bool Annealer::is_stale(const Pair& pair) const {
  return versions_[pair.a] != pair.version_a || versions_[pair.b] != pair.version_b;
}

void Annealer::take_consensus(Pair pair) {
  assert(!is_stale(pair));
  Row consensus = consensus_of(rows_[pair.a], rows_[pair.b]);
  replaced_ = {pair.a, pair.b};
  pieces_.clear();
  for (Slot old : replaced_) sharp_(rows_[old], consensus, pieces_);
  if (!spec_ || spec_->drop_dont_care_outputs(consensus)) pieces_.push_back(consensus);
  apply_move(1);
}

void Annealer::merge_all() {
  while (!merging_.empty()) {
    const Pair pair = merging_.back();
    merging_.pop_back();
    if (!is_stale(pair)) take_consensus(pair);
  }
}

// Draws an uphill pair `uphill_chance_` times as often as a level one, so no draw has to be rejected.
void Annealer::move_some_pair() {
  assert(has_pairs());
  meter_.tick(kStepsPerRow);
  const double weight = level_.size() + uphill_chance_ * uphill_.size();
  const bool is_uphill = uphill_chance_ > 0 && !uphill_.empty() && random_.unit() * weight >= level_.size();
  std::vector<Pair>& pairs = is_uphill ? uphill_ : level_;
  Pair& drawn = pairs[random_.below(pairs.size())];
  if (!is_stale(drawn)) return take_consensus(drawn);
  drawn = pairs.back();
  pairs.pop_back();
}

// Makes a row the smallest that holds the same points of the on-sets.
void Annealer::shrink(Slot slot) {
  Row row = rows_[slot];
  if (!row.outputs.all([&](uint32_t output) { return spec_->has_dont_cares(output); })) return;
  Bits kept = row.cube;  // some points that stay, so no other literal can be added
  spec_->narrow_to_on(row.outputs.first(), kept);
  (kept - row.cube).each([&](Lit lit) {
    const Bits half = with(row.cube, negate(lit));
    if (row.outputs.all([&](uint32_t output) { return !spec_->meets_on(output, half); }))
      row.cube.insert(lit);
  });
  if (row.cube == rows_[slot].cube) return;
  remove(slot);
  add(row);
}

// Tries to join the row in `slot` with an implicant next to it. It keeps its slot either way.
void Annealer::grow(Slot slot, const Row& extension) {
  constexpr size_t kMaxReplaced = 4;     // more seldom leave as few pieces
  constexpr double kUphillFactor = 0.1;  // below 1, since far more of these moves go uphill
  if (others_ && !others_->meeting(extension).empty()) return;
  replaced_ = rows_.meeting(extension);
  if (replaced_.size() > kMaxReplaced) return;
  const size_t max_added = random_.unit() < kUphillFactor * uphill_chance_;
  const Row grown{rows_[slot].cube & extension.cube, rows_[slot].outputs | extension.outputs};
  pieces_ = {grown};
  for (Slot old : replaced_) {
    sharp_(rows_[old], grown, pieces_);
    if (pieces_.size() > replaced_.size() + 1 + max_added) return;
  }
  replaced_.push_back(slot);
  apply_move(max_added);
}

// Shrinks a random row, and tries to grow it in each direction: by dropping a literal, or by adding an
// output.
void Annealer::regrow_some_row() {
  meter_.tick(kStepsPerAllocation);
  const Slot slot = random_.below(rows_.slots());
  if (!rows_.holds(slot)) return;
  if (uphill_chance_ > 0) shrink(slot);

  const uint32_t first_output = 2 * shape_.inputs;  // directions below this are literals
  std::vector<uint32_t> directions = rows_[slot].cube.members();
  for (uint32_t output = 0; output < shape_.outputs; ++output)
    if (!rows_[slot].outputs.has(output)) directions.push_back(first_output + output);
  random_.shuffle(directions);
  meter_.tick(kStepsPerRow * directions.size());
  for (uint32_t direction : directions) {
    const Row& row = rows_[slot];
    if (direction < first_output) {
      const Bits neighbour = flipped(row.cube, direction);
      if (spec_->is_implicant(neighbour, row.outputs)) grow(slot, {neighbour, row.outputs});
    } else {
      const uint32_t output = direction - first_output;
      const bool is_useful = !spec_->meets_off(output, row.cube) && spec_->meets_on(output, row.cube);
      if (is_useful) grow(slot, shape_.row(row.cube, output));
    }
  }
}

}  // namespace kc
