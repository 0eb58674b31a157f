#include "form/query/floats.hpp"

#include <array>

#include "form/query/extended_float.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// One number of each of several vectors. They fill a cache line, and the compiler makes SIMD of the loops.
struct Lanes {
  static constexpr size_t kCount = 8;

  Lanes(double value = 0) { values.fill(value); }

  friend Lanes operator+(Lanes a, const Lanes& b) {
    for (size_t lane = 0; lane < kCount; ++lane) a.values[lane] += b.values[lane];
    return a;
  }
  friend Lanes operator*(Lanes a, const Lanes& b) {
    for (size_t lane = 0; lane < kCount; ++lane) a.values[lane] *= b.values[lane];
    return a;
  }

  std::array<double, kCount> values;
};

// The passes of `evaluate` and `weigh_cofactors`, in any kind of number. Its memory serves many runs.
template <class Number>
class Passes {
 public:
  Passes(const Factored& form, Meter& meter) : form_(form), meter_(meter) {}

  // The value of the root, from that of each literal.
  const Number& up(const std::vector<Number>& literals) {
    values_.resize(form_.size());
    values_[Factored::kUniverse] = 1;
    meter_.tick(form_.size());
    for (Id id = Factored::kFirstNode; id < form_.size(); ++id) {
      const auto [kind, a, b] = form_[id];
      const Number& first = kind == Factored::kGuard ? literals[a] : values_[a];
      values_[id] = kind == Factored::kSum ? first + values_[b] : first * values_[b];
    }
    return values_[form_.root()];
  }

  // After `up`: the derivative of the root's value by that of each literal.
  const std::vector<Number>& down(const std::vector<Number>& literals) {
    by_literal_.assign(literals.size(), 0);
    by_node_.assign(form_.size(), 0);
    by_node_[form_.root()] = 1;
    meter_.tick(form_.size());
    for (Id id = form_.root(); id >= Factored::kFirstNode; --id) {
      const auto [kind, a, b] = form_[id];
      const bool is_guard = kind == Factored::kGuard, is_sum = kind == Factored::kSum;
      const Number own = by_node_[id];
      Number& by_first = is_guard ? by_literal_[a] : by_node_[a];
      by_first = by_first + (is_sum ? own : own * values_[b]);
      by_node_[b] = by_node_[b] + (is_sum ? own : own * (is_guard ? literals[a] : values_[a]));
    }
    return by_literal_;
  }

 private:
  const Factored& form_;
  Meter& meter_;
  std::vector<Number> values_;
  std::vector<Number> by_node_;
  std::vector<Number> by_literal_;
};

// Plain doubles are tried first, several vectors at a time. A vector that leaves their range is done again.
class Evaluator {
 public:
  Evaluator(const Factored& form, const double* weights, size_t vectors, bool differentiates, Meter& meter)
      : width_(form.width()),
        weights_(weights),
        vectors_(vectors),
        differentiates_(differentiates),
        vectorized_(form, meter),
        extended_(form, meter) {
    answers_.weights.resize(vectors);
    answers_.marginals.resize(differentiates * vectors * width_);
    answers_.sensitivities.resize(differentiates * vectors * width_);
  }

  FloatAnswers run() && {
    if (vectors_ == 1) run_extended(0);
    for (size_t first = 0; vectors_ > 1 && first < vectors_; first += Lanes::kCount) run_lanes(first);
    return std::move(answers_);
  }

 private:
  double weight(size_t vector, Lit lit) const { return weights_[2 * width_ * vector + lit]; }
  ExtendedFloat total(size_t vector, Var var) const {
    return ExtendedFloat(weight(vector, literal(var))) + weight(vector, literal(var, true));
  }
  ExtendedFloat probability(size_t vector, Lit lit) const {
    return weight(vector, lit) / total(vector, var_of(lit));
  }

  void run_lanes(size_t first) {
    constexpr double kMinSafe = 1e-280;  // what underflowed on the way to this much is below its last digit
    const size_t used = std::min(Lanes::kCount, vectors_ - first);
    std::vector<Lanes> literals(2 * width_);
    for (size_t lane = 0; lane < used; ++lane)
      for (Lit lit = 0; lit < literals.size(); ++lit)
        literals[lit].values[lane] = probability(first + lane, lit).rounded();
    const Lanes root = vectorized_.up(literals);
    const std::vector<Lanes>* derivatives = differentiates_ ? &vectorized_.down(literals) : nullptr;
    for (size_t lane = 0; lane < used; ++lane) {
      const double size = std::abs(root.values[lane]);
      if (kMinSafe < size && size < 1 / kMinSafe)
        record(first + lane, root.values[lane],
               [&](Lit lit) { return ExtendedFloat((*derivatives)[lit].values[lane]); });
      else
        run_extended(first + lane);
    }
  }

  void run_extended(size_t vector) {
    std::vector<ExtendedFloat> literals;
    for (Lit lit = 0; lit < 2 * width_; ++lit) literals.push_back(probability(vector, lit));
    const ExtendedFloat root = extended_.up(literals);
    const std::vector<ExtendedFloat>* derivatives = differentiates_ ? &extended_.down(literals) : nullptr;
    record(vector, root, [&](Lit lit) { return (*derivatives)[lit]; });
  }

  template <class Derivatives>
  void record(size_t vector, ExtendedFloat root, Derivatives derivative_of) {
    ExtendedFloat total_weight = 1;
    for (Var var = 0; var < width_; ++var) total_weight = total_weight * total(vector, var);
    answers_.weights[vector] = (root * total_weight).rounded();
    if (!differentiates_) return;
    for (Var var = 0; var < width_; ++var) {
      const Lit one = literal(var), zero = literal(var, true);
      const ExtendedFloat derivative =
          derivative_of(one) - derivative_of(zero);  // by the variable's probability
      const ExtendedFloat given_one = root + probability(vector, zero) * derivative;
      answers_.marginals[vector * width_ + var] = (probability(vector, one) * given_one / root).rounded();
      answers_.sensitivities[vector * width_ + var] =
          (derivative * total_weight / total(vector, var)).rounded();
    }
  }

  size_t width_;
  const double* weights_;
  size_t vectors_;
  bool differentiates_;
  Passes<Lanes> vectorized_;
  Passes<ExtendedFloat> extended_;
  FloatAnswers answers_;
};

}  // namespace

FloatAnswers weigh_in_floats(const Factored& form, const double* weights, size_t vectors, bool differentiates,
                             Meter& meter) {
  return Evaluator(form, weights, vectors, differentiates, meter).run();
}

}  // namespace kc
