// Which node of its class a gate is compared with, and for how long.
#include <algorithm>

#include "cec/sweep/pass.hpp"

namespace kc::cec {
namespace {

constexpr uint64_t kLeastSteps = 3000;  // of a question: enough for gates that are equal for a local reason
constexpr size_t kMostCandidates =
    64;                            // the latest of a class; a gate's twin is built at about the same time
constexpr size_t kLocalTries = 3;  // local questions are cheap, and the nearest node is not always the twin
constexpr int kHalvingsOfADoubt = 2;  // it takes back what one round has added
constexpr int kMostDoubts = 30;       // they leave nothing of any allowance

}  // namespace

// An undecided question leaves two copies of one function, which makes every question above it harder. So
// each cuts the steps of those, and a pass spends most of its time where it is stuck first.
//
// Logic that both sides share does not keep them apart, and may be full of equalities that are hard and of no
// use. So there every undecided question counts against all later ones, and they begin with one doubt.
uint64_t Sweep::allowance(Var node) const {
  const int doubts = plan_.is_one_sided[node] ? doubts_[node] : 1 + shared_doubts_;
  return std::max(plan_.steps >> kHalvingsOfADoubt * doubts, kLeastSteps);
}

void Sweep::count_doubt(Var node) {
  uint8_t& doubts = plan_.is_one_sided[node] ? doubts_[node] : shared_doubts_;
  if (doubts < kMostDoubts) ++doubts;
}

// Whether the node is worth more than one brief question.
bool Sweep::is_hopeful(Var node) const { return allowance(node) > kLeastSteps; }

const Footprint& Sweep::footprint(Var node) {
  if (!footprints_[node]) footprints_[node].emplace(swept_, built_[node]);
  return *footprints_[node];
}

// First a node that has the same image already, and then the constant, if the class has them. Then the
// nearest nodes, and last the oldest. kNone once there is nothing left to try.
Var Sweep::partner(Var node) {
  const std::vector<Var>& offers = classes_.offers(node);
  if (offers.empty()) return kNone;
  const Var oldest = offers[0];
  const auto latest = offers.end() - std::min(offers.size(), kMostCandidates);
  meter_.tick(offers.end() - latest);

  auto is_same = [&](Var other) { return aligned_image(other) == aligned_image(node); };
  if (is_same(oldest)) return oldest;
  if (const auto same = std::find_if(latest, offers.end(), is_same); same != offers.end()) return *same;

  const Edges& failures = failures_[node];
  auto is_untried = [&](Var other) {
    return std::find(failures.begin(), failures.end(), aligned_image(other)) == failures.end();
  };
  const size_t near_tries = plan_.is_local && is_hopeful(node) ? kLocalTries : 1;
  if (failures.size() > near_tries) return kNone;
  Var best = is_untried(oldest) ? oldest : kNone;
  if (best == var_of(kFalse) || offers.size() == 1) return best;
  if (best != kNone && failures.size() == near_tries) return best;
  size_t most_overlap = 0;
  for (auto other = latest; other != offers.end(); ++other) {
    if (!is_untried(*other)) continue;
    const size_t overlap = footprint(node).overlap(footprint(*other));
    if (overlap < most_overlap) continue;
    most_overlap = overlap;
    best = *other;
  }
  return best;
}

}  // namespace kc::cec
