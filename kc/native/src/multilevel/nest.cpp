#include "multilevel/nest.hpp"

#include "multilevel/extract.hpp"

namespace kc {
namespace {

// A small shared gate splits the cones that would each fit one LUT. So sharing all that can be shared maps to
// fewer LUTs only where it leaves at most about this part of the gates.
constexpr double kWorthSharingAll = 0.6;

NestedGates with(Divisors wanted, SumNetwork network, uint64_t steps, Meter& meter) {
  const size_t outputs = network.sums.size();
  extract_divisors(network, wanted, steps, meter);
  return factor(network, outputs, meter);
}

}  // namespace

NestedGates nest(const SumNetwork& covers, uint64_t steps, Meter& meter) {
  NestedGates apart = with(Divisors::kLargeSums, covers, steps / 2, meter);
  NestedGates shared = with(Divisors::kAll, covers, steps / 2, meter);
  return shared.two_input_gates() < kWorthSharingAll * apart.two_input_gates() ? std::move(shared)
                                                                               : std::move(apart);
}

}  // namespace kc
