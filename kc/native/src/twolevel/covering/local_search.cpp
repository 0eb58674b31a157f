#include "twolevel/covering/local_search.hpp"

#include <algorithm>
#include <cassert>
#include <tuple>

namespace kc {

void SetCover::IndexedSet::insert(uint32_t id) {
  if (id >= places_.size()) places_.resize(2 * id + 1);
  places_[id] = ids_.size();
  ids_.push_back(id);
}

void SetCover::IndexedSet::erase(uint32_t id) {
  assert(ids_[places_[id]] == id);
  const uint32_t last = ids_.back();
  ids_[places_[id]] = last;
  places_[last] = places_[id];
  ids_.pop_back();
}

void SetCover::add_set(const Ids& elements) {
  Set set;
  for (uint32_t element : elements) {
    elements_[element].sets.push_back(sets_.size());
    if (!elements_[element].covered) set.score += elements_[element].weight;
  }
  sets_.push_back(set);
  members_.push_back(elements);
  entries_ += elements.size();
  meter_.tick(kStepsPerAllocation + kStepsPerRow * elements.size());
}

void SetCover::add_element(const Ids& sets) {
  Element element{sets};
  for (uint32_t set : sets) {
    members_[set].push_back(elements_.size());
    if (!sets_[set].is_chosen) continue;
    ++element.covered;
    element.coverers ^= set;
  }
  if (element.covered == 1) sets_[element.coverers].score += element.weight;
  if (element.covered == 0) {
    uncovered_.insert(elements_.size());
    for (uint32_t set : sets) sets_[set].score += element.weight;
  }
  elements_.push_back(std::move(element));
  entries_ += sets.size();
  meter_.tick(kStepsPerAllocation + kStepsPerRow * sets.size());
}

SetCover::Ids SetCover::chosen() const {
  Ids all = fixed_;
  all.insert(all.end(), movable_.ids().begin(), movable_.ids().end());
  return all;
}

// For an element that has just been covered or uncovered.
void SetCover::rescore(const Element& element, int64_t change) {
  for (uint32_t set : element.sets) {
    sets_[set].score += change;
    sets_[set].can_add = true;
  }
  meter_.tick(kStepsPerNode + element.sets.size());
}

// What the set would have added is what it now covers alone, so its own score stays as it is.
void SetCover::choose(uint32_t set) {
  assert(!sets_[set].is_chosen);
  meter_.tick(kStepsPerNode * (1 + members_[set].size()));
  const int64_t score = sets_[set].score;
  for (uint32_t id : members_[set]) {
    Element& element = elements_[id];
    if (element.covered == 1) sets_[element.coverers].score -= element.weight;
    if (element.covered == 0) {
      uncovered_.erase(id);
      rescore(element, -element.weight);
    }
    ++element.covered;
    element.coverers ^= set;
  }
  sets_[set].score = score;
  sets_[set].moved = ++clock_;
  sets_[set].is_chosen = true;
  movable_.insert(set);
  newest_ = set;
}

void SetCover::drop(uint32_t set) {
  assert(sets_[set].is_chosen && !sets_[set].is_fixed);
  meter_.tick(kStepsPerNode * (1 + members_[set].size()));
  const int64_t score = sets_[set].score;
  for (uint32_t id : members_[set]) {
    Element& element = elements_[id];
    --element.covered;
    element.coverers ^= set;
    if (element.covered == 1) sets_[element.coverers].score += element.weight;
    if (element.covered == 0) {
      uncovered_.insert(id);
      rescore(element, element.weight);
    }
  }
  sets_[set].score = score;
  sets_[set].moved = ++clock_;
  sets_[set].is_chosen = false;
  sets_[set].can_add = false;
  movable_.erase(set);
}

void SetCover::fix(uint32_t set) {
  if (sets_[set].is_fixed) return;
  if (!sets_[set].is_chosen) choose(set);
  sets_[set].is_fixed = true;
  movable_.erase(set);
  fixed_.push_back(set);
}

void SetCover::choose_only(const Ids& sets) {
  for (uint32_t set : Ids(movable_.ids())) drop(set);
  for (uint32_t set : sets)
    if (!sets_[set].is_chosen) choose(set);
}

// Among many sets, the best of a few does as well as the best of all: Cai's "best from multiple selections".
bool SetCover::drop_cheapest() {
  constexpr size_t kSample = 64;
  const Ids& movable = movable_.ids();
  if (movable.empty()) return false;
  auto rank = [&](uint32_t set) { return std::tuple(set == newest_, sets_[set].score, sets_[set].moved); };
  const size_t tried = std::min(kSample, movable.size());
  size_t place = random_.below(movable.size());
  uint32_t cheapest = movable[place];
  for (size_t k = 1; k < tried; ++k) {
    if (++place == movable.size()) place = 0;
    const uint32_t set = movable[place];
    if (rank(set) < rank(cheapest)) cheapest = set;
  }
  meter_.tick(kStepsPerNode * tried);
  drop(cheapest);
  return true;
}

void SetCover::drop_redundant() {
  meter_.tick(movable_.ids().size());
  for (uint32_t set : Ids(movable_.ids()))
    if (sets_[set].score == 0) drop(set);
}

void SetCover::cover(uint32_t element) {
  assert(!elements_[element].covered);
  const Ids& sets = elements_[element].sets;
  auto rank = [&](uint32_t set) {
    return std::tuple(!sets_[set].can_add, -sets_[set].score, sets_[set].moved);
  };
  meter_.tick(kStepsPerNode * sets.size());
  choose(
      *std::min_element(sets.begin(), sets.end(), [&](uint32_t a, uint32_t b) { return rank(a) < rank(b); }));
}

void SetCover::raise_uncovered_weights() {
  for (uint32_t id : uncovered_.ids()) {
    ++elements_[id].weight;
    for (uint32_t set : elements_[id].sets) ++sets_[set].score;
    meter_.tick(kStepsPerNode + elements_[id].sets.size());
  }
}

}  // namespace kc
