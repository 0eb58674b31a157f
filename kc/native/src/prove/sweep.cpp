#include "prove/sweep.hpp"

#include <algorithm>

namespace kc::prove {
namespace {

constexpr size_t kLanes = 4;  // solvers; with more, each learns too little from its neighbours' questions
constexpr size_t kWave =
    64;  // questions; a larger wave asks more that one counterexample would have answered
constexpr uint64_t kLeastSteps = 3000;  // of a question: enough for gates that are equal for a local reason
constexpr int kMostDoubts = 60;         // halvings that leave nothing of any allowance
constexpr uint64_t kStepsOfAGate = 10;  // to build it anew and look up its class

}  // namespace

Sweep::Sweep(const Graph& graph, Classes& classes, Crew& crew, Progress& progress)
    : graph_(graph),
      classes_(classes),
      crew_(crew),
      progress_(progress),
      meter_(crew.meter()),
      swept_(graph.inputs()),
      images_(graph.nodes()),
      unsettled_operands_(graph.nodes(), 2),
      doubts_(graph.nodes()),
      failures_(graph.nodes()) {
  for (size_t k = 0; k < kLanes; ++k) lanes_.emplace_back(swept_, hints_, crew.meter());
  list_readers();
  progress_.settled = 0;
  progress_.gates = graph.nodes();
  for (Var node = 0; node <= graph.inputs(); ++node) {
    images_[node] = literal(node);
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
  const Edge target = image(classes_.aligned(other)) ^ is_negated(classes_.aligned(node));
  const Edge own = images_[node];
  if (own != target && swept_.is_gate(own)) merged_into_[var_of(own)] = target ^ is_negated(own);
  images_[node] = target;
  doubts_[node] = doubts_[other];
  classes_.remove(node);
  settle(node);
}

// Settles what needs no proof on the way.
std::vector<Sweep::Question> Sweep::next_wave(uint64_t steps) {
  std::vector<Question> wave;
  while (!ready_.empty() && wave.size() < kWave) {
    const Var node = ready_.front();
    ready_.pop_front();
    images_[node] = merged_into_[var_of(images_[node])] ^ is_negated(images_[node]);
    const Var first = classes_.first_offer(node);
    const Var last = classes_.last_offer(node);
    auto is_same = [&](Var other) {
      return other != kNone && image(classes_.aligned(other)) == image(classes_.aligned(node));
    };
    if (is_same(first) || is_same(last)) {
      merge(node, is_same(first) ? first : last);
    } else if (first == kNone || failures_[node] > (first != last)) {
      if (failures_[node]) doubts_[node] = std::min(doubts_[node] + 1, kMostDoubts);
      classes_.offer(node);
      settle(node);
    } else {
      const uint64_t allowed = steps >> doubts_[node];
      wave.push_back({node, failures_[node] ? last : first, std::max(allowed, kLeastSteps)});
    }
  }
  return wave;
}

void Sweep::answer(Question& question, Lane& lane) const {
  const Edge a = image(classes_.aligned(question.node));
  const Edge b = image(classes_.aligned(question.other));
  lane.solver.start_question();
  for (bool flip : {false, true}) {
    question.outcome = lane.solver.solve({negate(b) ^ flip, a ^ flip}, question.steps);
    if (question.outcome != Outcome::kImpossible) break;
  }
  if (question.outcome == Outcome::kPossible) question.model = lane.solver.model();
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

bool Sweep::run(uint64_t steps, const Simulate& simulate) {
  while (!ready_.empty()) {
    std::vector<Question> wave = next_wave(steps);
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
        ++failures_[question.node];
      ready_.push_front(question.node);
    }
    if (!models.empty() && !simulate(models)) return false;
  }
  return true;
}

}  // namespace kc::prove
