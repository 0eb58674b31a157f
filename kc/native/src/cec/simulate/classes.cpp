#include "cec/simulate/classes.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

// Two blocks that collide stay in one class, which costs a query and no more.
uint64_t hash_of(const Block& block) {
  uint64_t hash = 0;
  for (Word word : block.words) hash = (hash ^ hash >> 29 ^ word) * kMixer + (word >> 32);
  return hash;
}

}  // namespace

Classes::Classes(std::vector<uint8_t> phases)
    : phases_(std::move(phases)),
      class_of_(phases_.size(), 0),
      members_(indices(phases_.size())),
      candidates_(1) {}

std::vector<uint32_t> Classes::refine(const Simulation& simulation) {
  std::vector<uint32_t> distinguishing;
  std::vector<Var> kept;
  kept.reserve(members_.size());
  for (Member begin = members_.begin(), end; begin != members_.end(); begin = end) {
    const Block first = simulation.value(normalized(*begin));
    const size_t splits = distinguishing.size();
    for (end = begin + 1; end != members_.end() && of(*end) == of(*begin); ++end)
      if (const uint32_t point = first.first_difference(simulation.value(normalized(*end))); point != kNone)
        distinguishing.push_back(point);
    if (distinguishing.size() > splits || end == begin + 1)
      split(begin, end, simulation, kept);
    else
      kept.insert(kept.end(), begin, end);
  }
  members_ = std::move(kept);
  return distinguishing;
}

void Classes::split(Member begin, Member end, const Simulation& simulation, std::vector<Var>& kept) {
  const std::vector<Var> old_candidates = std::move(candidates_[of(*begin)]);
  // Most of a large class stays together, so only those that leave its first member are sorted.
  const Block first = simulation.value(normalized(*begin));
  std::vector<std::pair<uint64_t, Var>> keyed, leaving;
  for (Member member = begin; member != end; ++member) {
    const Block value = simulation.value(normalized(*member));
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
    if (opens) candidates_.emplace_back();
    class_of_[node] = candidates_.size() - 1;
    kept.push_back(node);
  }
  for (Var node : old_candidates) add_candidate(node);
}

}  // namespace kc::cec
