#include "twolevel/espresso/uncovered.hpp"

namespace kc {
namespace {

// To avoid a cube is to satisfy a clause, so this is the search of Davis, Putnam, Logemann and Loveland.
class GapFinder {
 public:
  GapFinder(Specification& spec, uint32_t output, Meter& meter)
      : spec_(spec), output_(output), meter_(meter) {}

  std::optional<Bits> find(Bits region, const std::vector<const Bits*>& cubes) {
    std::vector<const Bits*> near;
    Bits open = spec_.shape().blank().cube;  // the literals of those cubes that the region has not decided
    const Bits* largest = nullptr;
    size_t fewest = kNone;
    meter_.tick(kStepsPerAllocation + kStepsPerRow * cubes.size());
    for (const Bits* cube : cubes) {
      if (!cubes_meet(*cube, region)) continue;
      const size_t undecided = cube->count_outside(region);
      if (undecided == 0) return std::nullopt;
      if (undecided < fewest) {
        fewest = undecided;
        largest = cube;
      }
      near.push_back(cube);
      open |= *cube;
    }
    const bool is_all_on = !spec_.has_dont_cares(output_);
    if (!is_all_on && !spec_.meets_on(output_, region)) return std::nullopt;
    if (near.empty()) return region;

    // Where any point will do, nothing is lost by turning away from a literal that has only one sign.
    const Bits pure = open - region - opposite(open);
    if (is_all_on && !pure.empty()) return find(region | opposite(pure), near);

    for (Lit lit : (*largest - region).members()) {
      if (std::optional<Bits> gap = find(with(region, negate(lit)), near)) return gap;
      region.insert(lit);
    }
    return std::nullopt;
  }

 private:
  Specification& spec_;
  uint32_t output_;
  Meter& meter_;
};

}  // namespace

std::optional<Bits> find_gap(Specification& spec, RowIndex& rows, uint32_t output, const Bits& implicant,
                             Meter& meter) {
  std::vector<const Bits*> cubes;
  for (Slot slot : rows.meeting(spec.shape().row(implicant, output))) cubes.push_back(&rows[slot].cube);
  return GapFinder(spec, output, meter).find(implicant, cubes);
}

Row hard_point(Specification& spec, Bits gap, uint32_t output, Random& random) {
  assert(spec.meets_on(output, gap));
  const Shape shape = spec.shape();
  auto narrow_gap_to = [&](const Bits& part) {
    if (!spec.has_dont_cares(output) || spec.meets_on(output, part)) gap = part;
  };

  // No prime through the point reaches across a literal if the point's mirror image there is off.
  Bits tried = shape.blank().cube;
  while (gap != tried) {
    Lits lits = (gap - tried).members();
    tried = gap;
    random.shuffle(lits);
    for (Lit lit : lits) {
      Bits mirror = across(gap, lit);
      if (spec.narrow_to_off(output, mirror)) narrow_gap_to(across(mirror, negate(lit)));
    }
  }
  // And none serves an output that is off at the point.
  const uint32_t first = random.below(shape.outputs);
  for (uint32_t k = 0; k < shape.outputs; ++k) {
    Bits part = gap;
    if (spec.narrow_to_off((first + k) % shape.outputs, part)) narrow_gap_to(part);
  }

  spec.narrow_to_on(output, gap);
  for (Var var = 0; var < shape.inputs; ++var)
    if (!gap.has(literal(var)) && !gap.has(literal(var, true))) gap.insert(literal(var, random.below(2)));
  return shape.row(gap, output);
}

}  // namespace kc
