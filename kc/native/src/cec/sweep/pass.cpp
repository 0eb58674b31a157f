#include "cec/sweep/pass.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

constexpr size_t kLanes = 4;  // solvers; with more, each learns too little from its neighbours' questions
constexpr size_t kWave =
    64;  // questions; a larger wave asks more that one counterexample would have answered
constexpr uint32_t kLocalReach = 32;  // about eight levels of sums of products, as the solver counts distance
constexpr uint64_t kWindowSteps = 100'000;  // most windows that succeed need fewer
constexpr uint64_t kWindowShare = 16;       // so of a longer question's steps they get only one in so many
constexpr uint64_t kStepsOfAGate = 10;      // to build it anew and look up its class

}  // namespace

Sweep::Sweep(const Graph& graph, Plan plan, Classes& classes, Crew& crew, Progress& progress)
    : graph_(graph),
      plan_(std::move(plan)),
      classes_(classes),
      crew_(crew),
      progress_(progress),
      meter_(crew.meter()),
      swept_(graph.inputs()),
      built_(graph.nodes()),
      images_(graph.nodes()),
      footprints_(graph.nodes()),
      unsettled_operands_(graph.nodes(), 2),
      doubts_(graph.nodes()),
      failures_(graph.nodes()) {
  for (size_t k = 0; k < kLanes; ++k) lanes_.emplace_back(swept_, hints_, crew.meter());
  list_readers();
  progress_.settled = 0;
  progress_.gates = graph.nodes();
  for (Var node = 0; node <= graph.inputs(); ++node) {
    built_[node] = images_[node] = literal(node);
    merged_into_.push_back(literal(node));
    hints_.push_back(is_negated(classes.aligned(node)));
  }
  for (Var node = 0; node <= graph.inputs(); ++node) {
    classes_.offer(node);
    settle(node);
  }
}

void Sweep::list_readers() {
  first_reader_.assign(graph_.nodes() + 1, 0);
  for (const auto& operands : graph_.gates())
    for (Edge operand : operands) ++first_reader_[var_of(operand)];
  std::partial_sum(first_reader_.begin(), first_reader_.end(), first_reader_.begin());
  readers_.resize(2 * graph_.gates().size());
  for (Var node = graph_.nodes() - 1; node > graph_.inputs(); --node)
    for (Edge operand : graph_.operands(literal(node))) readers_[--first_reader_[var_of(operand)]] = node;
}

uint64_t Sweep::steps() const {
  uint64_t steps = meter_.steps();
  for (const Lane& lane : lanes_) steps += lane.meter.steps();
  return steps;
}

void Sweep::build(Var node) {
  const auto [a, b] = graph_.operands(literal(node));
  const Edge edge = swept_.conjoin(image(a), image(b));
  if (swept_.nodes() > merged_into_.size()) {
    merged_into_.push_back(edge);
    hints_.push_back(is_negated(classes_.aligned(node)));
  }
  built_[node] = edge;
  images_[node] = merged_into_[var_of(edge)] ^ is_negated(edge);
  doubts_[node] = std::max(doubts_[var_of(a)], doubts_[var_of(b)]);
  ready_.push_back(node);
}

void Sweep::settle(Var node) {
  meter_.tick(kStepsOfAGate);
  progress_.settled.store(progress_.settled.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  for (uint32_t at = first_reader_[node]; at < first_reader_[node + 1]; ++at)
    if (--unsettled_operands_[readers_[at]] == 0) build(readers_[at]);
}

void Sweep::merge(Var node, Var other) {
  const Edge target = aligned_image(other) ^ is_negated(classes_.aligned(node));
  const Edge own = images_[node];
  if (own != target) {
    if (swept_.is_gate(own)) merged_into_[var_of(own)] = target ^ is_negated(own);
    doubts_[other] = 0;    // what is undecided below has done no harm
    classes_.offer(node);  // its twin may be far easier to prove equal to it than to `other`
  }
  images_[node] = target;
  doubts_[node] = doubts_[other];
  settle(node);
}

// Settles what needs no proof on the way.
std::vector<Sweep::Question> Sweep::next_wave() {
  std::vector<Question> wave;
  while (!ready_.empty() && wave.size() < kWave) {
    const Var node = ready_.front();
    ready_.pop_front();
    images_[node] = merged_into_[var_of(images_[node])] ^ is_negated(images_[node]);
    const Var other = partner(node);
    if (other == kNone) {
      if (!failures_[node].empty()) count_doubt(node);
      classes_.offer(node);
      settle(node);
    } else if (aligned_image(other) == aligned_image(node)) {
      merge(node, other);
    } else {
      wave.push_back({node, other});
    }
  }
  return wave;
}

void Sweep::answer(Question& question, Lane& lane) const {
  const Edge a = aligned_image(question.node);
  const Edge b = aligned_as_built(question.other);
  const uint64_t steps = allowance(question.node);
  lane.solver.start_question(plan_.is_local ? kLocalReach : kNone);
  for (bool flip : {false, true}) {
    question.outcome = lane.solver.solve({negate(b) ^ flip, a ^ flip}, steps);
    if (question.outcome != Outcome::kImpossible) break;
  }
  if (question.outcome == Outcome::kPossible) question.model = lane.solver.model();
  if (question.outcome != Outcome::kUndecided || !is_hopeful(question.node)) return;
  const uint64_t window_steps = std::min(steps, kWindowSteps + steps / kWindowShare);
  if (lane.window.proves_equal(a, b, window_steps)) question.outcome = Outcome::kImpossible;
}

void Sweep::answer_all(std::vector<Question>& wave) {
  const size_t lanes = std::min(kLanes, wave.size());
  for (Lane& lane : lanes_) lane.questions.clear();
  std::sort(wave.begin(), wave.end(), [](const Question& a, const Question& b) { return a.node < b.node; });
  for (size_t k = 0; k < wave.size(); ++k) lanes_[k * lanes / wave.size()].questions.push_back(&wave[k]);
  crew_.run(lanes, [&](size_t index) {
    for (Question* question : lanes_[index].questions) answer(*question, lanes_[index]);
  });
}

bool Sweep::run(const Simulate& simulate) {
  while (!ready_.empty()) {
    std::vector<Question> wave = next_wave();
    answer_all(wave);
    std::vector<Edges> models;
    for (Question& question : wave) {
      if (question.outcome == Outcome::kImpossible) {
        merge(question.node, question.other);
        continue;
      }
      if (question.outcome == Outcome::kPossible)
        models.push_back(std::move(question.model));
      else
        failures_[question.node].push_back(aligned_image(question.other));
      ready_.push_front(question.node);
    }
    if (!models.empty() && !simulate(models)) return false;
  }
  return true;
}

}  // namespace kc::cec
