// The bottom-up counter: Dechter's bucket elimination along the decomposition's order.
//
// A table sorts the assignments to the counted variables that are eliminated by what they leave: a function
// of the others, as a BDD. Assignments that leave the same function are added up. A counted variable splits
// each function into its two cofactors, and any other is quantified out of it. So hidden variables may go at
// any time, where a search would have to put them last. That suits narrow projected problems, such as
// networks.
#pragma once

#include "count/algebra.hpp"
#include "count/decomposition.hpp"

namespace kc {

template <class Algebra>
typename Algebra::Value count_bottom_up(const Formula& formula, const Decomposition& decomposition,
                                        Algebra& algebra, Meter& meter);

}  // namespace kc
