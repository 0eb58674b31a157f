// GMP aborts the process when an allocation fails.
#pragma once

namespace kc {

// From now on it throws std::bad_alloc instead, and Python gets a MemoryError. The memory still comes from
// malloc, so numbers that another user of the library holds stay valid.
void make_gmp_throw();

}  // namespace kc
