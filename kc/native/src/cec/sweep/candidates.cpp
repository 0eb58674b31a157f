// Which node of its class a gate is compared with, and for how long.
#include <algorithm>

#include "cec/sweep/pass.hpp"

namespace kc::cec {
namespace {

constexpr uint64_t kMinSteps = 3000;  // of a query: enough for gates that are equal for a local reason
constexpr size_t kMaxCandidates =
    64;  // the latest of a class; a gate's counterpart is built at about the same time
constexpr size_t kLocalTries =
    3;  // local queries are cheap, and the nearest node is not always the counterpart
constexpr int kBudgetShiftPerTimeout = 2;  // a timeout undoes the growth of one round
constexpr int kMaxTimeouts = 30;           // so many shift any allowance down to 0

}  // namespace

// An undecided query leaves two copies of one function, which makes every query above it harder. So
// each timeout cuts the steps of those, and a pass spends most of its time where it is stuck first.
//
// Logic that both sides share cannot make them differ, and may be full of equalities that are hard and of no
// use. So there every undecided query counts against all later ones, and they begin as if after one timeout.
uint64_t SweepPass::allowance(Var node) const {
  const int timeouts = plan_.is_one_sided[node] ? timeouts_[node] : 1 + shared_timeouts_;
  return std::max(plan_.steps >> kBudgetShiftPerTimeout * timeouts, kMinSteps);
}

void SweepPass::count_timeout(Var node) {
  uint8_t& timeouts = plan_.is_one_sided[node] ? timeouts_[node] : shared_timeouts_;
  if (timeouts < kMaxTimeouts) ++timeouts;
}

// Whether the node is worth more than one brief query.
bool SweepPass::has_large_allowance(Var node) const { return allowance(node) > kMinSteps; }

const Neighbourhood& SweepPass::neighbourhood(Var node) {
  if (!neighbourhoods_[node]) neighbourhoods_[node].emplace(swept_, built_[node]);
  return *neighbourhoods_[node];
}

// First a node that has the same image already, and then the constant, if the class has them. Then the
// nearest nodes, and last the oldest. kNone once there is nothing left to try.
Var SweepPass::next_candidate(Var node) {
  const std::vector<Var>& candidates = classes_.candidates(node);
  if (candidates.empty()) return kNone;
  const Var oldest = candidates[0];
  const auto latest = candidates.end() - std::min(candidates.size(), kMaxCandidates);
  meter_.tick(candidates.end() - latest);

  auto is_same = [&](Var other) { return normalized_image(other) == normalized_image(node); };
  if (is_same(oldest)) return oldest;
  if (const auto same = std::find_if(latest, candidates.end(), is_same); same != candidates.end())
    return *same;

  const Edges& undecided = undecided_[node];
  auto is_untried = [&](Var other) {
    return std::find(undecided.begin(), undecided.end(), normalized_image(other)) == undecided.end();
  };
  const size_t near_tries = plan_.is_local && has_large_allowance(node) ? kLocalTries : 1;
  if (undecided.size() > near_tries) return kNone;
  Var best = is_untried(oldest) ? oldest : kNone;
  if (best == var_of(kFalse) || candidates.size() == 1) return best;
  if (best != kNone && undecided.size() == near_tries) return best;
  size_t most_overlap = 0;
  for (auto other = latest; other != candidates.end(); ++other) {
    if (!is_untried(*other)) continue;
    const size_t overlap = neighbourhood(node).overlap(neighbourhood(*other));
    if (overlap < most_overlap) continue;
    most_overlap = overlap;
    best = *other;
  }
  return best;
}

}  // namespace kc::cec
