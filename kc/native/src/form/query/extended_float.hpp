// A double with an exponent that does not run out. A model of a thousand fair coins is too rare for a plain
// one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace kc {

class Wide {
 public:
  Wide(double value = 0) : Wide(value, 0) {}

  // It may be 0 or infinite.
  double rounded() const { return std::ldexp(fraction_, kStepBits * std::clamp(steps_, -kFarOut, kFarOut)); }

  friend Wide operator*(Wide a, Wide b) { return {a.fraction_ * b.fraction_, a.steps_ + b.steps_}; }
  friend Wide operator/(Wide a, Wide b) { return {a.fraction_ / b.fraction_, a.steps_ - b.steps_}; }
  friend Wide operator-(Wide a, Wide b) { return a + Wide(-b.fraction_, b.steps_); }
  friend Wide operator+(Wide a, Wide b) {
    if (a.fraction_ == 0 || b.fraction_ == 0) return a.fraction_ == 0 ? b : a;
    if (a.steps_ < b.steps_) std::swap(a, b);
    if (a.steps_ > b.steps_ + 1) return a;
    return {a.fraction_ + (a.steps_ == b.steps_ ? b.fraction_ : b.fraction_ / kStep), a.steps_};
  }

 private:
  // The value is fraction * kStep^steps. Steps this large are seldom taken, and a product of two fractions
  // still fits in a double.
  static constexpr int kStepBits = 512;
  static constexpr double kStep = 0x1p512, kLeast = 0x1p-256, kMost = 0x1p256;
  static constexpr int64_t kFarOut = 3;  // steps, beyond the range of a double

  Wide(double fraction, int64_t steps) : fraction_(fraction), steps_(steps) {
    if (fraction == 0 || !std::isfinite(fraction)) return;
    for (; std::abs(fraction_) < kLeast; --steps_) fraction_ *= kStep;
    for (; std::abs(fraction_) > kMost; ++steps_) fraction_ /= kStep;
  }

  double fraction_;
  int64_t steps_;
};

}  // namespace kc
