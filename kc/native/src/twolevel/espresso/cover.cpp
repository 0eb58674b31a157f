#include "twolevel/espresso/cover.hpp"

#include "twolevel/espresso/uncovered.hpp"

namespace kc {

Draft::Draft(Specification& spec, const Rows& cover, Meter& meter)
    : spec_(spec), meter_(meter), rows_(alike_together(cover)), index_(spec.shape(), rows_, meter) {}

Rows Draft::rows() const {
  Rows kept;
  std::copy_if(rows_.begin(), rows_.end(), std::back_inserter(kept),
               [](const Row& row) { return !row.outputs.empty(); });
  return kept;
}

void Draft::put(Slot slot, const Row& row) {
  rows_[slot] = row;
  index_.replace(slot, row);
}

bool Draft::is_redundant(const Row& row) {
  return row.outputs.all([&](uint32_t output) { return !find_gap(spec_, index_, output, row.cube, meter_); });
}

Row Draft::reduced(Row row) {
  std::optional<Bits> around;  // the smallest cube around the uncovered points found so far
  auto take_in_gap = [&](uint32_t output, const Bits& cube) {
    std::optional<Bits> gap = find_gap(spec_, index_, output, cube, meter_);
    if (!gap) return false;
    spec_.narrow_to_on(output, *gap);
    around = around ? *around & *gap : *gap;
    return true;
  };
  for (uint32_t output : row.outputs.members())
    if (!take_in_gap(output, row.cube)) row.outputs.erase(output);
  if (!around) return row;
  // A literal that these points share stays, unless there is a gap on its other side.
  for (Lit lit : (*around - row.cube).members())
    row.outputs.each([&](uint32_t output) {
      if (around->has(lit)) take_in_gap(output, with(row.cube, negate(lit)));
    });
  return {*around, row.outputs};
}

}  // namespace kc
