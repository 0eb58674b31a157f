// The cost model of the two-level minimisers. They work on whole words, so their step is a look at one word,
// and is several times quicker than that of the engines. Other work is measured in it.
#pragma once

#include "base/budget.hpp"

namespace kc {

constexpr uint64_t kStepsPerNode = 4;  // of a BDD, or an entry of a matrix: the branch is hard to predict
constexpr uint64_t kStepsPerRow = 6;   // to compare two rows
constexpr uint64_t kStepsPerAllocation = 40;  // to make a row or a list, or to index one

constexpr uint64_t kStepsPerEngineStep = 4;  // converts an allowance that is given in the engines' steps

}  // namespace kc
