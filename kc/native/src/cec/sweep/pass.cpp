#include "cec/sweep/pass.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

constexpr size_t kWorkers = 4;  // solvers; with more, each learns too little from its neighbours' queries
constexpr size_t kBatchSize =
    64;  // queries; a larger batch has more that one counterexample would have answered
constexpr uint32_t kLocalDistance =
    32;  // about eight levels of sums of products, as the solver counts distance
constexpr uint64_t kWindowSteps = 100'000;  // most windows that succeed need fewer
constexpr uint64_t kWindowShare = 16;       // so of a longer query's steps they get only one in so many
constexpr uint64_t kStepsPerGate = 10;      // to build it anew and look up its class

}  // namespace

SweepPass::SweepPass(const Graph& graph, Plan plan, Classes& classes, Threads& threads, Progress& progress)
    : graph_(graph),
      plan_(std::move(plan)),
      classes_(classes),
      threads_(threads),
      progress_(progress),
      meter_(threads.meter()),
      swept_(graph.inputs()),
      built_(graph.nodes()),
      images_(graph.nodes()),
      neighbourhoods_(graph.nodes()),
      unsettled_operands_(graph.nodes(), 2),
      timeouts_(graph.nodes()),
      undecided_(graph.nodes()) {
  for (size_t k = 0; k < kWorkers; ++k) workers_.emplace_back(swept_, phases_, threads.meter());
  list_fanouts();
  progress_.settled = 0;
  progress_.gates = graph.nodes();
  for (Var node = 0; node <= graph.inputs(); ++node) {
    built_[node] = images_[node] = literal(node);
    merged_into_.push_back(literal(node));
    phases_.push_back(is_negated(classes.normalized(node)));
  }
  for (Var node = 0; node <= graph.inputs(); ++node) {
    classes_.add_candidate(node);
    settle(node);
  }
}

void SweepPass::list_fanouts() {
  first_fanout_.assign(graph_.nodes() + 1, 0);
  for (const auto& operands : graph_.gates())
    for (Edge operand : operands) ++first_fanout_[var_of(operand)];
  std::partial_sum(first_fanout_.begin(), first_fanout_.end(), first_fanout_.begin());
  fanouts_.resize(2 * graph_.gates().size());
  for (Var node = graph_.nodes() - 1; node > graph_.inputs(); --node)
    for (Edge operand : graph_.operands(literal(node))) fanouts_[--first_fanout_[var_of(operand)]] = node;
}

uint64_t SweepPass::steps() const {
  uint64_t steps = meter_.steps();
  for (const Worker& worker : workers_) steps += worker.meter.steps();
  return steps;
}

bool SweepPass::holds_at(const Blocks& inputs) const {
  Edges nodes;
  for (Var node = 0; node < graph_.nodes(); ++node) nodes.push_back(literal(node));
  return agree_at(inputs, graph_, nodes, swept_, images_);
}

void SweepPass::build(Var node) {
  const auto [a, b] = graph_.operands(literal(node));
  const Edge edge = swept_.conjoin(image(a), image(b));
  if (swept_.nodes() > merged_into_.size()) {
    merged_into_.push_back(edge);
    phases_.push_back(is_negated(classes_.normalized(node)));
  }
  assert(phase_of(edge) == is_negated(classes_.normalized(node)));
  built_[node] = edge;
  images_[node] = merged_into_[var_of(edge)] ^ is_negated(edge);
  timeouts_[node] = std::max(timeouts_[var_of(a)], timeouts_[var_of(b)]);
  ready_.push_back(node);
}

void SweepPass::settle(Var node) {
  meter_.tick(kStepsPerGate);
  progress_.settled.store(progress_.settled.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  for (uint32_t at = first_fanout_[node]; at < first_fanout_[node + 1]; ++at)
    if (--unsettled_operands_[fanouts_[at]] == 0) build(fanouts_[at]);
}

void SweepPass::merge(Var node, Var other) {
  const Edge target = normalized_image(other) ^ is_negated(classes_.normalized(node));
  const Edge own = images_[node];
  assert(classes_.of(node) != kNone && classes_.of(node) == classes_.of(other));
  assert(phase_of(own) == phase_of(target));
  if (own != target) {
    if (swept_.is_gate(own)) merged_into_[var_of(own)] = target ^ is_negated(own);
    timeouts_[other] = 0;          // what is undecided below has done no harm
    classes_.add_candidate(node);  // a later node may be far easier to prove equal to it than to `other`
  }
  images_[node] = target;
  timeouts_[node] = timeouts_[other];
  settle(node);
}

// Settles what needs no proof on the way.
std::vector<SweepPass::Query> SweepPass::next_batch() {
  std::vector<Query> batch;
  while (!ready_.empty() && batch.size() < kBatchSize) {
    const Var node = ready_.front();
    ready_.pop_front();
    images_[node] = merged_into_[var_of(images_[node])] ^ is_negated(images_[node]);
    const Var other = next_candidate(node);
    if (other == kNone) {
      if (!undecided_[node].empty()) count_timeout(node);
      classes_.add_candidate(node);
      settle(node);
    } else if (normalized_image(other) == normalized_image(node)) {
      merge(node, other);
    } else {
      batch.push_back({node, other});
    }
  }
  return batch;
}

void SweepPass::answer(Query& query, Worker& worker) const {
  const Edge a = normalized_image(query.node);
  const Edge b = normalized_as_built(query.other);
  assert(!phase_of(a) && !phase_of(b));
  const uint64_t steps = allowance(query.node);
  worker.solver.start_query(plan_.is_local ? kLocalDistance : kNone);
  for (bool flip : {false, true}) {
    query.result = worker.solver.solve({negate(b) ^ flip, a ^ flip}, steps);
    if (query.result != SatResult::kUnsat) break;
  }
  if (query.result == SatResult::kSat) query.model = worker.solver.model();
  if (query.result != SatResult::kUndecided || !has_large_allowance(query.node)) return;
  const uint64_t window_steps = std::min(steps, kWindowSteps + steps / kWindowShare);
  if (worker.window.proves_equal(a, b, window_steps)) query.result = SatResult::kUnsat;
}

void SweepPass::answer_all(std::vector<Query>& batch) {
  const size_t workers = std::min(kWorkers, batch.size());
  for (Worker& worker : workers_) worker.queries.clear();
  std::sort(batch.begin(), batch.end(), [](const Query& a, const Query& b) { return a.node < b.node; });
  for (size_t k = 0; k < batch.size(); ++k) workers_[k * workers / batch.size()].queries.push_back(&batch[k]);
  threads_.run(workers, [&](size_t index) {
    for (Query* query : workers_[index].queries) answer(*query, workers_[index]);
  });
}

bool SweepPass::run(const Simulate& simulate) {
  while (!ready_.empty()) {
    std::vector<Query> batch = next_batch();
    answer_all(batch);
    std::vector<Edges> models;
    for (Query& query : batch) {
      if (query.result == SatResult::kUnsat) {
        merge(query.node, query.other);
        continue;
      }
      if (query.result == SatResult::kSat)
        models.push_back(std::move(query.model));
      else
        undecided_[query.node].push_back(normalized_image(query.other));
      ready_.push_front(query.node);
    }
    if (!models.empty() && !simulate(models)) return false;
  }
  assert(progress_.settled == graph_.nodes());  // the image of any other node would be kFalse
  return true;
}

}  // namespace kc::cec
