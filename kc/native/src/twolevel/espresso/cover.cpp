#include "twolevel/espresso/cover.hpp"

#include "twolevel/espresso/uncovered.hpp"

namespace kc {

Cover::Cover(Specification& spec, const Rows& cover, Meter& meter)
    : spec_(spec), meter_(meter), rows_(sorted_by_cube(cover)), index_(spec.shape(), rows_, meter) {}

Rows Cover::rows() const {
  Rows kept;
  std::copy_if(rows_.begin(), rows_.end(), std::back_inserter(kept),
               [](const Row& row) { return !row.outputs.empty(); });
  return kept;
}

void Cover::put(Slot slot, const Row& row) {
  rows_[slot] = row;
  index_.replace(slot, row);
}

bool Cover::is_redundant(const Row& row) {
  return row.outputs.all(
      [&](uint32_t output) { return !find_uncovered(spec_, index_, output, row.cube, meter_); });
}

Row Cover::reduced(Row row) {
  std::optional<Bits> around;  // the smallest cube around the uncovered points found so far
  auto include_uncovered = [&](uint32_t output, const Bits& cube) {
    std::optional<Bits> uncovered = find_uncovered(spec_, index_, output, cube, meter_);
    if (!uncovered) return false;
    spec_.narrow_to_on(output, *uncovered);
    around = around ? *around & *uncovered : *uncovered;
    return true;
  };
  for (uint32_t output : row.outputs.members())
    if (!include_uncovered(output, row.cube)) row.outputs.erase(output);
  if (!around) return row;
  // A literal that these points share stays, unless a point with its complement is uncovered too.
  for (Lit lit : (*around - row.cube).members())
    row.outputs.each([&](uint32_t output) {
      if (around->has(lit)) include_uncovered(output, with(row.cube, negate(lit)));
    });
  return {*around, row.outputs};
}

}  // namespace kc
