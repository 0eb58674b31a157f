// The moves of the annealer. Each makes a new row and cuts it out of the rows that it meets, so the rows stay
// disjoint. There are two ways to find the new row.
//
// The consensus of two rows that conflict in just one variable, which may be the outputs, is their union in
// that variable and their intersection in all others. If the first row is not contained in the second in a
// variables, and the second not in the first in b, there are then a + b - 1 rows more. This keeps each
// function as it is.
//
// Where there are don't-cares, a row may also shrink out of them, and grow by a literal or an output wherever
// the specification allows. Pieces that hold only don't-cares vanish.
#pragma once

#include "twolevel/disjoint/sharp.hpp"
#include "twolevel/index.hpp"

namespace kc {

class Annealer {
 public:
  // `spec` is null unless there are don't-cares. If there are `others`, no row grows into them.
  // `uphill_chance` is the chance of a move that adds a row. Where that is 0, no move may add a wire either.
  Annealer(Shape shape, Specification* spec, RowIndex* others, double uphill_chance, Random& random,
           Meter& meter);

  Rows run(const Rows& start, uint64_t steps);
  uint64_t moves() const { return moves_; }

 private:
  // Two rows that have a consensus. A pair is stale once either slot has a new version.
  struct Pair {
    Slot a, b;
    uint32_t version_a, version_b;
  };

  void add(const Row& row);
  void remove(Slot slot);
  void apply_move(size_t max_added);

  bool is_stale(const Pair& pair) const;
  bool has_pairs() const { return !level_.empty() || (uphill_chance_ > 0 && !uphill_.empty()); }
  void take_consensus(Pair pair);
  void merge_all();
  void move_some_pair();

  void shrink(Slot slot);
  void grow(Slot slot, const Row& extension);
  void regrow_some_row();

  Shape shape_;
  Specification* spec_;
  RowIndex* others_;
  double uphill_chance_;
  Random& random_;
  Meter& meter_;
  uint64_t moves_ = 0;
  Sharp sharp_;
  RowIndex rows_;
  std::vector<uint32_t> versions_;              // by slot
  std::vector<Pair> merging_, level_, uphill_;  // by whether the move takes a row away, none, or adds one
  std::vector<Slot> replaced_;                  // the rows that a move takes away,
  Rows pieces_;                                 // and those that it puts in their place
};

}  // namespace kc
