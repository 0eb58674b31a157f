// Simulated annealing of an exclusive sum, at one temperature.
//
// Its move is Song and Perkowski's exorlink. Two terms at distance d equal the XOR of d others: go from one
// to the other a variable at a time, and take the XOR of the two ends of each step. Every order of the
// variables gives other terms. Those that come within distance 1 of a further term merge with it, so a move
// can save rows. A term of nothing but don't-cares may come and go freely.
#pragma once

#include "twolevel/exclusive/terms.hpp"
#include "twolevel/specification.hpp"

namespace kc {

class Exorlinker {
 public:
  // Without a specification, each output stays the function that it is.
  Exorlinker(Shape shape, const Rows& rows, Specification* spec, Random& random, Meter& meter);

  // A move that adds k literals is taken with the chance `literal_chance` to the power of k.
  void run(double literal_chance, uint64_t steps);
  Rows rows() const;
  Rows best_rows();  // the cheapest so far

 private:
  using Slot = TermIndex::Slot;
  static constexpr int kMaxDistance = 4;  // beyond it, too few of the new terms merge

  // Terms that are to replace one or two others.
  struct Move {
    std::array<Slot, 2 + kMaxDistance> removed;
    size_t removed_count = 0;
    std::array<Var, kMaxDistance> variables;  // in which the old and new terms differ, the outputs last
    int distance = 0;
    int added_count = 0;
  };

  Term added(int k) { return &added_[k * layout_.words()]; }
  int cost_of(ConstTerm term) const;
  Cost cost() const { return {terms_.size(), terms_.wires()}; }
  void keep_if_best();
  void add(Term term);
  bool is_dont_care(ConstTerm term);

  void move_around(Slot slot);
  bool try_exorlink(Slot first, Slot second);
  bool try_dont_care(Slot slot);
  void find_partners(const Move& move);
  bool order_towards(ConstTerm partner, const Move& move, std::array<Var, kMaxDistance>& order);
  bool try_move(Move& move);
  bool accepts(int growth);

  TermLayout layout_;
  TermIndex terms_;
  Specification* spec_;
  Random& random_;
  Meter& meter_;
  std::vector<uint32_t> free_outputs_;                          // those that have don't-cares
  std::vector<double> chances_;                                 // of a move, by the cost that it adds
  std::array<std::vector<Slot>, kMaxDistance + 1> neighbours_;  // by their distance
  std::vector<Slot> partners_;                                  // with which a new term may merge
  std::vector<Word> added_, best_;
  Cost best_cost_{~size_t{0}, 0};
  Row unpacked_;
};

}  // namespace kc
