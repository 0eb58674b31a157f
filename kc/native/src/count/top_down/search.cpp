#include "count/top_down/search.hpp"

#include <algorithm>

namespace kc {

template <class Algebra>
TopDown<Algebra>::TopDown(const ClauseStore& store, Algebra& algebra, Cache& cache, Meter& meter)
    : store_(store),
      algebra_(algebra),
      cache_(cache),
      meter_(&meter),
      path_(store, meter),
      analyzer_(store, path_) {}

template <class Algebra>
auto TopDown<Algebra>::count(const Lits& decisions, uint64_t steps, Meter& meter) -> std::optional<Value> {
  meter_ = &meter;
  path_.use(meter);
  last_step_ = meter.steps() + std::min(steps, Meter::kUnlimited);
  unfinished_.clear();
  const Answer answer = path_.start(decisions, last_step_);
  if (answer == Answer::kUnsat) return algebra_.zero();
  open_variables_ = 0;
  for (Var var = 0; var < store_.variables(); ++var)
    if (store_.role(var) == Role::kCounted && path_.solver().is_free(var)) ++open_variables_;
  has_given_up_ = answer == Answer::kUndecided;
  if (has_given_up_) return std::nullopt;
  Value value = product_of_rest(analyzer_.whole());
  std::reverse(unfinished_.begin(), unfinished_.end());
  if (has_given_up_) return std::nullopt;
  algebra_.multiply(value, algebra_.constant());
  return value;
}

// What the path makes of `parent`: the variables that it settles, times the components that are left.
template <class Algebra>
auto TopDown<Algebra>::product_of_rest(const Component& parent) -> Value {
  const size_t stack_size = analyzer_.stack_size();
  const size_t first = components_.size();
  analyzer_.split(parent, components_, *meter_);
  Value product = algebra_.one();
  for (Lit lit : analyzer_.settled().fixed) algebra_.times(product, lit);
  for (Var var : analyzer_.settled().free) algebra_.times_free(product, var);
  // The largest goes last, so that little is left beside it if the count gives up there.
  auto is_smaller = [](const Component& a, const Component& b) { return a.variables < b.variables; };
  if (components_.size() > first)
    std::swap(*std::max_element(components_.begin() + first, components_.end(), is_smaller),
              components_.back());
  for (size_t at = first; at < components_.size() && !has_given_up_; ++at) {
    const Component component = components_[at];  // a copy, since the stack grows meanwhile
    algebra_.multiply(product, value_of(component));
    meter_->tick(algebra_.steps(product));
    if (has_given_up_ && at + 1 < components_.size()) unfinished_.clear();
  }
  components_.resize(first);
  analyzer_.release_to(stack_size);
  return product;
}

template <class Algebra>
auto TopDown<Algebra>::value_of(const Component& component) -> Value {
  constexpr uint64_t kStepsPerLookUp = 30;  // it mostly misses the processor's cache
  meter_->tick(kStepsPerLookUp);
  const size_t key_start = keys_.size();
  analyzer_.append_key(component, keys_);
  auto key = [&] { return std::string_view(keys_).substr(key_start); };
  const uint64_t hash = Cache::hash_of(key());
  if (cache_.find(key(), hash, saved_)) {
    keys_.resize(key_start);
    return algebra_.load(saved_);
  }

  Value sum = algebra_.zero();
  const Lit first = path_.in_model(component.decision);
  for (Lit decision : {first, negate(first)}) {
    const Answer answer = path_.push(decision, analyzer_.variables_of(component), last_step_);
    has_given_up_ = answer == Answer::kUndecided || meter_->steps() > last_step_;
    if (answer == Answer::kSat && !has_given_up_) algebra_.add(sum, product_of_rest(component));
    path_.pop();
    if (!has_given_up_) continue;
    unfinished_.push_back(decision);
    break;
  }
  if (!has_given_up_) {
    saved_.clear();
    algebra_.save(sum, saved_);
    cache_.insert(key(), hash, saved_);
  }
  keys_.resize(key_start);
  return sum;
}

template class TopDown<CountAlgebra>;
template class TopDown<FormAlgebra>;

}  // namespace kc
