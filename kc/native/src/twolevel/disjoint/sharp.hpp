// The disjoint sharp product: what is left of one row outside another, in pieces that do not overlap.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

class Sharp {
 public:
  // `spec` may be null. With one, the pieces leave out what is all don't-care.
  Sharp(Specification* spec, Random& random, Meter& meter) : spec_(spec), random_(random), meter_(meter) {}

  // Appends a piece for each variable in which `row` is not contained in `taken`. The variables come in
  // random order, and each piece agrees with `taken` in those before it.
  void operator()(Row row, const Row& taken, Rows& pieces) {
    assert(row.meets(taken));
    constexpr Lit kOutputs = kNone;
    cuts_.clear();
    (taken.cube - row.cube).each([&](Lit lit) { cuts_.push_back(lit); });
    if (!row.outputs.is_subset_of(taken.outputs)) cuts_.push_back(kOutputs);
    meter_.tick(kStepsPerAllocation * (1 + cuts_.size()));
    random_.shuffle(cuts_);
    for (Lit cut : cuts_) {
      Row& piece = pieces.emplace_back(row);
      if (cut == kOutputs) {
        piece.outputs -= taken.outputs;
        row.outputs &= taken.outputs;
      } else {
        piece.cube.insert(negate(cut));
        row.cube.insert(cut);
      }
      if (spec_ && !spec_->drop_dont_care_outputs(piece)) pieces.pop_back();
    }
  }

 private:
  Specification* spec_;
  Random& random_;
  Meter& meter_;
  Lits cuts_;
};

}  // namespace kc
