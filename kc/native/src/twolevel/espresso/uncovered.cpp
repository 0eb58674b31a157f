#include "twolevel/espresso/uncovered.hpp"

namespace kc {
namespace {

// To avoid a cube is to satisfy a clause, so this is the search of Davis, Putnam, Logemann and Loveland.
class UncoveredFinder {
 public:
  UncoveredFinder(Specification& spec, uint32_t output, Meter& meter)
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

    // Where any point will do, a unate variable can be set against its literal.
    const Bits pure = open - region - opposite(open);
    if (is_all_on && !pure.empty()) return find(region | opposite(pure), near);

    for (Lit lit : (*largest - region).members()) {
      if (std::optional<Bits> uncovered = find(with(region, negate(lit)), near)) return uncovered;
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

std::optional<Bits> find_uncovered(Specification& spec, RowIndex& rows, uint32_t output,
                                   const Bits& implicant, Meter& meter) {
  std::vector<const Bits*> cubes;
  for (Slot slot : rows.meeting(spec.shape().row(implicant, output))) cubes.push_back(&rows[slot].cube);
  return UncoveredFinder(spec, output, meter).find(implicant, cubes);
}

Row hard_point(Specification& spec, Bits uncovered, uint32_t output, Random& random) {
  assert(spec.meets_on(output, uncovered));
  const Shape shape = spec.shape();
  auto narrow_to = [&](const Bits& part) {
    if (!spec.has_dont_cares(output) || spec.meets_on(output, part)) uncovered = part;
  };

  // Every prime that holds the point keeps a literal if flipping that leads into the off-set.
  Bits tried = shape.blank().cube;
  while (uncovered != tried) {
    Lits lits = (uncovered - tried).members();
    tried = uncovered;
    random.shuffle(lits);
    for (Lit lit : lits) {
      Bits neighbour = flipped(uncovered, lit);
      if (spec.narrow_to_off(output, neighbour)) narrow_to(flipped(neighbour, negate(lit)));
    }
  }
  // And none serves an output that is off at the point.
  const uint32_t first = random.below(shape.outputs);
  for (uint32_t k = 0; k < shape.outputs; ++k) {
    Bits part = uncovered;
    if (spec.narrow_to_off((first + k) % shape.outputs, part)) narrow_to(part);
  }

  spec.narrow_to_on(output, uncovered);
  for (Var var = 0; var < shape.inputs; ++var)
    if (!uncovered.has(literal(var)) && !uncovered.has(literal(var, true)))
      uncovered.insert(literal(var, random.below(2)));
  return shape.row(uncovered, output);
}

}  // namespace kc
