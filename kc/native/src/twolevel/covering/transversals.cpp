#include "twolevel/covering/transversals.hpp"

#include <deque>

#include "twolevel/bits.hpp"
#include "twolevel/steps.hpp"

namespace kc {
namespace {

class Mmcs {
 public:
  using Visit = std::function<void(const std::vector<uint32_t>&)>;

  Mmcs(Family family, Meter& meter, const Visit& visit)
      : family_(std::move(family)), meter_(meter), visit_(visit) {
    // The search branches on the first set that is not hit, so the small ones come first.
    std::stable_sort(family_.begin(), family_.end(), [](auto& a, auto& b) { return a.size() < b.size(); });
    const Bits none(family_.size());
    levels_.push_back({none, none});
    for (uint32_t set = 0; set < family_.size(); ++set) {
      levels_[0].missed.insert(set);
      for (uint32_t element : family_[set]) {
        if (element >= holders_.size()) holders_.resize(element + 1, none);
        holders_[element].insert(set);
      }
    }
    banned_.resize(holders_.size());
    meter_.tick(holders_.size() * (kStepsPerNode + none.words()));
  }

  void search() {
    const size_t depth = chosen_.size();
    if (levels_[depth].missed.empty()) return visit_(chosen_);
    if (levels_.size() == depth + 1) levels_.push_back(levels_[depth]);
    // A later branch may use the element of an earlier one, but not the other way round, so no choice is
    // reached twice.
    const std::vector<uint32_t>& set = family_[levels_[depth].missed.first()];
    for (uint32_t element : set) ++banned_[element];
    for (uint32_t element : set) {
      if (--banned_[element] || !choose(element)) continue;
      chosen_.push_back(element);
      search();
      chosen_.pop_back();
    }
  }

 private:
  struct Level {
    Bits missed, hit_once;  // sets, by the elements chosen so far
  };

  // Fills in the next level, and says whether every element chosen before would still be needed.
  bool choose(uint32_t element) {
    const Level& now = levels_[chosen_.size()];
    Level& next = levels_[chosen_.size() + 1];
    const Bits& hit = holders_[element];
    for (size_t w = 0; w < hit.words(); ++w) {
      next.missed[w] = now.missed[w] & ~hit[w];
      next.hit_once[w] = (now.hit_once[w] & ~hit[w]) | (now.missed[w] & hit[w]);
    }
    meter_.tick((2 + chosen_.size()) * (kStepsPerNode + hit.words()));
    return std::all_of(chosen_.begin(), chosen_.end(),
                       [&](uint32_t earlier) { return holders_[earlier].intersects(next.hit_once); });
  }

  Family family_;
  Meter& meter_;
  const Visit& visit_;
  std::vector<Bits> holders_;     // by element: the sets that have it
  std::vector<uint32_t> banned_;  // by element: how many levels of the search keep it from being chosen
  std::vector<uint32_t> chosen_;
  std::deque<Level> levels_;
};

}  // namespace

void each_minimal_transversal(Family family, Meter& meter, const Mmcs::Visit& visit) {
  Mmcs(std::move(family), meter, visit).search();
}

}  // namespace kc
