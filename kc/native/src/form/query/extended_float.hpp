// A double with an exponent that does not run out. The weight of one model over a thousand variables
// underflows a plain one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace kc {

class ExtendedFloat {
 public:
  ExtendedFloat(double value = 0) : ExtendedFloat(value, 0) {}

  // It may be 0 or infinite.
  double rounded() const {
    return std::ldexp(fraction_, kStepBits * std::clamp(steps_, -kMaxSteps, kMaxSteps));
  }

  friend ExtendedFloat operator*(ExtendedFloat a, ExtendedFloat b) {
    return {a.fraction_ * b.fraction_, a.steps_ + b.steps_};
  }
  friend ExtendedFloat operator/(ExtendedFloat a, ExtendedFloat b) {
    return {a.fraction_ / b.fraction_, a.steps_ - b.steps_};
  }
  friend ExtendedFloat operator-(ExtendedFloat a, ExtendedFloat b) {
    return a + ExtendedFloat(-b.fraction_, b.steps_);
  }
  friend ExtendedFloat operator+(ExtendedFloat a, ExtendedFloat b) {
    if (a.fraction_ == 0 || b.fraction_ == 0) return a.fraction_ == 0 ? b : a;
    if (a.steps_ < b.steps_) std::swap(a, b);
    if (a.steps_ > b.steps_ + 1) return a;
    return {a.fraction_ + (a.steps_ == b.steps_ ? b.fraction_ : b.fraction_ / kStep), a.steps_};
  }

 private:
  // The value is fraction * kStep^steps. Steps this large are seldom taken, and a product of two fractions
  // still fits in a double.
  static constexpr int kStepBits = 512;
  static constexpr double kStep = 0x1p512, kMin = 0x1p-256, kMax = 0x1p256;
  static constexpr int64_t kMaxSteps = 3;  // steps, beyond the range of a double

  ExtendedFloat(double fraction, int64_t steps) : fraction_(fraction), steps_(steps) {
    if (fraction == 0 || !std::isfinite(fraction)) return;
    for (; std::abs(fraction_) < kMin; --steps_) fraction_ *= kStep;
    for (; std::abs(fraction_) > kMax; ++steps_) fraction_ /= kStep;
  }

  double fraction_;
  int64_t steps_;
};

}  // namespace kc
