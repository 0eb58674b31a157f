// Local search for a smallest set cover, by the row weighting of Gao, Yao, Weise and Li. It holds fewer sets
// than are known to suffice and swaps one at a time. Each element that stays uncovered gains weight, until
// covering it is worth uncovering others. Sets and elements may be added while the search goes on.
#pragma once

#include "twolevel/steps.hpp"

namespace kc {

class SetCover {
 public:
  using Ids = std::vector<uint32_t>;

  SetCover(Random& random, Meter& meter) : random_(random), meter_(meter) {}

  // Both are numbered in the order of these calls.
  void add_set(const Ids& elements);
  void add_element(const Ids& sets);

  const Ids& sets_with(uint32_t element) const { return elements_[element].sets; }
  const Ids& uncovered() const { return uncovered_.ids(); }
  bool is_chosen(uint32_t set) const { return sets_[set].is_chosen; }
  size_t size() const { return movable_.ids().size() + fixed_.size(); }
  size_t entries() const { return entries_; }  // pairs of a set and an element in it
  Ids chosen() const;
  bool is_covered(uint32_t element) const { return elements_[element].covered > 0; }

  void choose(uint32_t set);
  void fix(uint32_t set);  // chooses it for good
  void choose_only(const Ids& sets);
  bool drop_cheapest();  // false if every chosen set is fixed
  void drop_redundant();
  void cover(uint32_t element);  // with the set that gains most
  void raise_uncovered_weights();

 private:
  // A list from which any member can be taken in constant time.
  class IndexedSet {
   public:
    const Ids& ids() const { return ids_; }
    void insert(uint32_t id);
    void erase(uint32_t id);

   private:
    Ids ids_, places_;
  };
  struct Set {
    int64_t score = 0;   // the weight that it alone covers if it is chosen, and else that it would add
    uint64_t moved = 0;  // when it was last chosen or dropped
    bool is_chosen = false, is_fixed = false;
    bool can_add = true;  // configuration checking: something has changed for it since it was dropped
  };
  struct Element {
    Ids sets;
    int64_t weight = 1;
    uint32_t covered = 0;
    uint32_t coverers = 0;  // their exclusive or, which names the set when there is just one
  };

  void drop(uint32_t set);
  void rescore(const Element& element, int64_t change);

  Random& random_;
  Meter& meter_;
  std::vector<Set> sets_;
  std::vector<Ids> members_;  // by set
  std::vector<Element> elements_;
  IndexedSet uncovered_, movable_;
  Ids fixed_;
  size_t entries_ = 0;
  uint64_t clock_ = 0;
  uint32_t newest_ = kNone;  // the set that was chosen last is not dropped at once
};

}  // namespace kc
