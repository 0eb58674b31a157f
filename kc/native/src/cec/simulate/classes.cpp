#include "cec/simulate/classes.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

// Two blocks that collide stay in one class, which costs a question and no more.
uint64_t hash_of(const Block& block) {
  uint64_t hash = 0;
  for (Word word : block.words) hash = (hash ^ hash >> 29 ^ word) * kMixer + (word >> 32);
  return hash;
}

}  // namespace

Classes::Classes(std::vector<uint8_t> signs)
    : signs_(std::move(signs)), class_of_(signs_.size(), 0), members_(indices(signs_.size())), offers_(1) {}

std::vector<uint32_t> Classes::refine(const Simulation& simulation) {
  std::vector<uint32_t> telling;
  std::vector<Var> kept;
  kept.reserve(members_.size());
  for (Member begin = members_.begin(), end; begin != members_.end(); begin = end) {
    const Block first = simulation.value(aligned(*begin));
    const size_t told = telling.size();
    for (end = begin + 1; end != members_.end() && of(*end) == of(*begin); ++end)
      if (const uint32_t point = first.first_difference(simulation.value(aligned(*end))); point != kNone)
        telling.push_back(point);
    if (telling.size() > told || end == begin + 1)
      split(begin, end, simulation, kept);
    else
      kept.insert(kept.end(), begin, end);
  }
  members_ = std::move(kept);
  return telling;
}

void Classes::split(Member begin, Member end, const Simulation& simulation, std::vector<Var>& kept) {
  const std::vector<Var> offered = std::move(offers_[of(*begin)]);
  // Most of a large class stays together, so only those that leave its first member are sorted.
  const Block first = simulation.value(aligned(*begin));
  std::vector<std::pair<uint64_t, Var>> keyed, leaving;
  for (Member member = begin; member != end; ++member) {
    const Block value = simulation.value(aligned(*member));
    if (first.first_difference(value) == kNone)
      keyed.emplace_back(0, *member);
    else
      leaving.emplace_back(hash_of(value) | 1, *member);
  }
  std::sort(leaving.begin(), leaving.end());
  keyed.insert(keyed.end(), leaving.begin(), leaving.end());
  for (size_t at = 0; at < keyed.size(); ++at) {
    const auto [key, node] = keyed[at];
    const bool opens = at == 0 || keyed[at - 1].first != key;
    const bool closes = at + 1 == keyed.size() || keyed[at + 1].first != key;
    if (opens && closes) {
      class_of_[node] = kNone;
      continue;
    }
    if (opens) offers_.emplace_back();
    class_of_[node] = offers_.size() - 1;
    kept.push_back(node);
  }
  for (Var node : offered) offer(node);
}

}  // namespace kc::cec
