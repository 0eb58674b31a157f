#include "cec/sweeper.hpp"

#include <algorithm>

#include "cec/rebuild.hpp"
#include "cec/sides.hpp"
#include "cec/simulate/exhaust.hpp"
#include "cec/simulate/patterns.hpp"

namespace kc::cec {
namespace {

constexpr size_t kMostTellingPoints = 256;  // an old one's neighbours have mostly been tried
constexpr size_t kWorthwhileSplits = 4;  // by one block of points, which costs as much as so many questions
constexpr size_t kWorthwhileSplitsInASweep = 8;  // there the solvers wait meanwhile
constexpr double kExhaustingShare = 8;  // times a round's steps: the next two would cost more, and might fail

}  // namespace

Prover::Prover(const Graph& graph, const Edges& roots, Goal goal) : graph_(0), roots_(roots), goal_(goal) {
  graph_ = pruned(graph, roots_);
}

bool Prover::is_over() const {
  if (goal_ == Goal::kFirstWitness && !witnesses_.empty()) return true;
  return std::all_of(roots_.begin(), roots_.end(), [](Edge root) { return root == kFalse; });
}

void Prover::note_witnesses(const Simulation& simulation) {
  if (goal_ == Goal::kMerging) return;
  for (size_t first = 0; first < roots_.size(); ++first) {
    if (goal_ == Goal::kFirstWitness && !witnesses_.empty()) return;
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
size_t Prover::tell_apart(const Blocks& inputs, Simulation& simulation, Classes& classes, Meter& meter) {
  simulation.run(inputs);
  meter.tick(graph_.nodes() + classes.members());
  note_witnesses(simulation);
  if (is_over()) return 0;
  std::vector<uint32_t> points = classes.refine(simulation);
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (!points.empty()) kept_.push_back(inputs);
  for (uint32_t point : points) {
    if (telling_.size() < kMostTellingPoints)
      telling_.push_back(simulation.point(point));
    else
      telling_[random_.below(telling_.size())] = simulation.point(point);
  }
  return points.size();
}

// Goes on with each kind of point for as long as that tells gates apart faster than the solver would.
void Prover::explore(Simulation& simulation, Classes& classes, Meter& meter) {
  auto tell = [&](const Blocks& inputs) { return tell_apart(inputs, simulation, classes, meter); };
  for (const Blocks& inputs : std::exchange(kept_, {})) tell(inputs);
  for (size_t told = kWorthwhileSplits; told >= kWorthwhileSplits && !is_over();) {
    told = tell(fair_points(graph_.inputs(), random_));
    told += tell(points_with_runs(graph_.inputs(), random_));
    if (!telling_.empty()) told += tell(points_near(telling_, random_));
  }
}

void Prover::try_all_points(double steps, Crew& crew) {
  while (!is_over()) {
    Graph all = graph_;
    const Cone cone = all.cone({all.any_of(roots_)});
    if (steps_to_exhaust(cone.graph.inputs(), cone.graph.nodes()) > steps) return;
    const std::optional<Point> found = exhaust(cone.graph, ones_of(cone.roots[0]), crew);
    if (!found) {
      roots_.assign(roots_.size(), kFalse);
      break;
    }
    Simulation simulation(graph_);
    for (size_t k = 0; k < found->size(); ++k) simulation.input(cone.support[k]) = Block::all((*found)[k]);
    simulation.run();
    note_witnesses(simulation);
  }
}

uint64_t Prover::advance(uint64_t steps, Crew& crew) {
  if (is_over()) return 0;
  Meter meter = crew.meter();
  const bool is_first_round = rounds_++ == 0;
  if (is_first_round) graph_ = with_tables_decomposed(graph_, roots_, meter);
  Simulation simulation(graph_);
  Random hint_random(0);
  Point hint(graph_.inputs());
  for (auto& value : hint) value = hint_random.below(2);
  Classes classes(values_at(graph_, hint));
  explore(simulation, classes, meter);
  if (is_over()) return meter.steps();
  std::vector<uint8_t> is_one_sided(graph_.nodes(), true);
  if (goal_ != Goal::kMerging) is_one_sided = one_sided_nodes(graph_, roots_, meter);
  const bool is_local = is_first_round && goal_ != Goal::kMerging;
  Sweep sweep(graph_, {steps, is_local, std::move(is_one_sided)}, classes, crew, progress_);
  const bool is_whole = sweep.run([&](const std::vector<Edges>& models) {
    size_t told = tell_apart(points_around(models, graph_.inputs(), random_), simulation, classes, meter);
    while (told >= kWorthwhileSplitsInASweep && !is_over())
      told = tell_apart(points_near(telling_, random_), simulation, classes, meter);
    return !is_over();
  });
  const uint64_t spent = meter.steps() + sweep.steps();
  if (!is_whole) return spent;
  for (Edge& root : roots_) root = sweep.image(root);
  graph_ = pruned(sweep.result(), roots_);
  if (goal_ != Goal::kMerging) try_all_points(kExhaustingShare * spent, crew);
  return spent;
}

}  // namespace kc::cec
