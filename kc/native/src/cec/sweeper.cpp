#include "cec/sweeper.hpp"

#include <algorithm>

#include "cec/rebuild.hpp"
#include "cec/sides.hpp"
#include "cec/simulate/exhaust.hpp"
#include "cec/simulate/patterns.hpp"

namespace kc::cec {
namespace {

constexpr size_t kMaxDistinguishingPoints = 256;  // the mutations of older ones have mostly been tried
constexpr size_t kMinSplits = 4;            // by one block of points, which costs as much as so many queries
constexpr size_t kMinSplitsDuringPass = 8;  // higher, since the solvers are idle meanwhile
constexpr double kExhaustiveShare = 8;  // times a round's steps: the next two would cost more, and might fail

}  // namespace

Sweeper::Sweeper(const Graph& graph, const Edges& roots, SweepMode mode)
    : graph_(0), roots_(roots), mode_(mode) {
  graph_ = pruned(graph, roots_);
}

bool Sweeper::is_over() const {
  if (mode_ == SweepMode::kFirstWitness && !witnesses_.empty()) return true;
  return std::all_of(roots_.begin(), roots_.end(), [](Edge root) { return root == kFalse; });
}

void Sweeper::note_witnesses(const Simulation& simulation) {
  if (mode_ == SweepMode::kMerging) return;
  for (size_t first = 0; first < roots_.size(); ++first) {
    if (mode_ == SweepMode::kFirstWitness && !witnesses_.empty()) return;
    const uint32_t point = simulation.value(roots_[first]).first_one();
    if (point == kNone) continue;
    witnesses_.push_back({{}, simulation.point(point)});
    for (size_t index = first; index < roots_.size(); ++index) {
      if (!simulation.value(roots_[index]).at(point)) continue;
      witnesses_.back().roots.push_back(index);
      roots_[index] = kFalse;
    }
  }
}

// Simulates the points, and keeps those that split a class. Returns their number.
size_t Sweeper::refine_classes(const Blocks& inputs, Simulation& simulation, Classes& classes, Meter& meter) {
  simulation.run(inputs);
  meter.tick(graph_.nodes() + classes.members());
  note_witnesses(simulation);
  if (is_over()) return 0;
  std::vector<uint32_t> points = classes.refine(simulation);
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (!points.empty()) kept_.push_back(inputs);
  for (uint32_t point : points) {
    if (distinguishing_.size() < kMaxDistinguishingPoints)
      distinguishing_.push_back(simulation.point(point));
    else
      distinguishing_[random_.below(distinguishing_.size())] = simulation.point(point);
  }
  return points.size();
}

// Simulates each kind of pattern for as long as that splits classes faster than the solver would.
void Sweeper::simulate_while_useful(Simulation& simulation, Classes& classes, Meter& meter) {
  auto simulate = [&](const Blocks& inputs) { return refine_classes(inputs, simulation, classes, meter); };
  for (const Blocks& inputs : std::exchange(kept_, {})) simulate(inputs);
  for (size_t splits = kMinSplits; splits >= kMinSplits && !is_over();) {
    splits = simulate(uniform_points(graph_.inputs(), random_));
    splits += simulate(points_with_runs(graph_.inputs(), random_));
    if (!distinguishing_.empty()) splits += simulate(mutated_points(distinguishing_, random_));
  }
}

void Sweeper::try_exhaustive_simulation(double steps, Threads& threads) {
  while (!is_over()) {
    Graph all = graph_;
    const Cone cone = all.cone({all.any_of(roots_)});
    if (exhaustive_steps(cone.graph.inputs(), cone.graph.nodes()) > steps) return;
    const std::optional<Point> found = simulate_exhaustively(cone.graph, ones_of(cone.roots[0]), threads);
    if (!found) {
      roots_.assign(roots_.size(), kFalse);
      break;
    }
    Simulation simulation(graph_);
    for (size_t k = 0; k < found->size(); ++k) simulation.input(cone.support[k]) = Block::all((*found)[k]);
    simulation.run();
    assert(
        std::any_of(roots_.begin(), roots_.end(), [&](Edge root) { return simulation.value(root).at(0); }));
    note_witnesses(simulation);
  }
}

uint64_t Sweeper::advance(uint64_t steps, Threads& threads) {
  if (is_over()) return 0;
  Meter meter = threads.meter();
  const bool is_first_round = rounds_++ == 0;
  if (is_first_round) graph_ = with_luts_decomposed(graph_, roots_, meter);
  Simulation simulation(graph_);
  Random reference_random(0);
  Point reference(graph_.inputs());
  for (auto& value : reference) value = reference_random.below(2);
  Classes classes(values_at(graph_, reference));
  simulate_while_useful(simulation, classes, meter);
  if (is_over()) return meter.steps();
  std::vector<uint8_t> is_one_sided(graph_.nodes(), true);
  if (mode_ != SweepMode::kMerging) is_one_sided = one_sided_nodes(graph_, roots_, meter);
  const bool is_local = is_first_round && mode_ != SweepMode::kMerging;
  SweepPass sweep(graph_, {steps, is_local, std::move(is_one_sided)}, classes, threads, progress_);
  const bool is_complete = sweep.run([&](const std::vector<Edges>& models) {
    size_t splits =
        refine_classes(points_from_models(models, graph_.inputs(), random_), simulation, classes, meter);
    while (splits >= kMinSplitsDuringPass && !is_over())
      splits = refine_classes(mutated_points(distinguishing_, random_), simulation, classes, meter);
    return !is_over();
  });
  const uint64_t spent = meter.steps() + sweep.steps();
  if (!is_complete) return spent;
  // A wrong merge most likely shows at the points that have split a class.
  assert(
      std::all_of(kept_.begin(), kept_.end(), [&](const Blocks& inputs) { return sweep.holds_at(inputs); }));
  for (Edge& root : roots_) root = sweep.image(root);
  graph_ = pruned(sweep.result(), roots_);
  if (mode_ != SweepMode::kMerging) try_exhaustive_simulation(kExhaustiveShare * spent, threads);
  return spent;
}

}  // namespace kc::cec
