#include "twolevel/disjoint/candidates.hpp"

#include "twolevel/index.hpp"

namespace kc {
namespace {

// Covers a region with the leaves of a decision tree, so as to hold the points of some rows.
class TreeBuilder {
 public:
  TreeBuilder(Shape shape, Specification& spec, size_t limit, Meter& meter)
      : spec_(spec), limit_(limit), meter_(meter), scores_(2 * shape.inputs) {}

  // The literal that weighs most in the rows, of those that `region` lacks. A row weighs more the nearer it
  // is to being decided, as in the rule of Jeroslow and Wang.
  Lit best_literal(const Bits& region, const std::vector<const Row*>& rows) {
    std::fill(scores_.begin(), scores_.end(), 0);
    for (const Row* row : rows) {
      const Bits open = row->cube - region;
      const double score = 1.0 / open.count();
      open.each([&](Lit lit) { scores_[lit] += score; });
      meter_.tick(kStepsPerRow + open.count());
    }
    auto weight = [&](Lit lit) { return scores_[lit] + scores_[negate(lit)]; };
    Lit best = 0;
    for (Lit lit = 0; lit < scores_.size(); lit += 2)
      if (weight(lit) > weight(best)) best = lit;
    meter_.tick(scores_.size());
    return best;
  }

  void emit(Row row, Rows& leaves) {
    if (row.outputs.empty() || !spec_.drop_dont_care_outputs(row)) return;
    if (leaves.size() >= limit_) throw OutOfSteps{};
    leaves.push_back(std::move(row));
  }

  // `region.outputs` are those that are known to be on in all of the region.
  void cover(Row region, std::vector<const Row*> rows, Rows& leaves) {
    discard(rows, [&](const Row* row) { return !cubes_meet(row->cube, region.cube); });
    for (const Row* row : rows)
      if (row->cube.is_subset_of(region.cube)) region.outputs |= row->outputs;
    discard(rows, [&](const Row* row) { return row->outputs.is_subset_of(region.outputs); });
    if (rows.empty()) return emit(region, leaves);
    const Lit lit = best_literal(region.cube, rows);
    cover({with(region.cube, lit), region.outputs}, rows, leaves);
    cover({with(region.cube, negate(lit)), region.outputs}, std::move(rows), leaves);
  }

  // Covers what `rows` leave of `region`.
  void subtract(Row region, std::vector<const Row*> rows, Rows& leaves) {
    spec_.drop_dont_care_outputs(region);
    for (const Row* row : rows)
      if (row->cube.is_subset_of(region.cube)) region.outputs -= row->outputs;
    discard(rows, [&](const Row* row) { return !row->meets(region); });
    if (rows.empty()) return emit(region, leaves);
    const Lit lit = best_literal(region.cube, rows);
    subtract({with(region.cube, lit), region.outputs}, rows, leaves);
    subtract({with(region.cube, negate(lit)), region.outputs}, std::move(rows), leaves);
  }

 private:
  template <class Test>
  void discard(std::vector<const Row*>& rows, Test&& test) {
    meter_.tick(kStepsPerAllocation + kStepsPerRow * rows.size());
    rows.erase(std::remove_if(rows.begin(), rows.end(), test), rows.end());
  }

  Specification& spec_;
  size_t limit_;
  Meter& meter_;
  std::vector<double> scores_;  // by literal
};

}  // namespace

Rows make_rows_disjoint(const Pla& pla, Specification& spec, size_t limit, Meter& meter) {
  Rows rows = pla.rows;
  std::stable_sort(rows.begin(), rows.end(),
                   [](const Row& a, const Row& b) { return a.cube.count() < b.cube.count(); });
  TreeBuilder builder(pla.shape, spec, limit, meter);
  RowIndex placed(pla.shape, meter);
  Rows pieces;
  for (const Row& row : rows) {
    std::vector<const Row*> earlier;
    for (Slot slot : placed.meeting(row)) earlier.push_back(&placed[slot]);
    builder.subtract(row, std::move(earlier), pieces);
    placed.insert(row);
  }
  return pieces;
}

Rows tree_rows(const Pla& pla, Specification& spec, size_t limit, Meter& meter) {
  std::vector<const Row*> rows;
  for (const Row& row : pla.rows) rows.push_back(&row);
  Rows leaves;
  TreeBuilder(pla.shape, spec, limit, meter).cover(pla.shape.blank(), std::move(rows), leaves);
  return leaves;
}

}  // namespace kc
