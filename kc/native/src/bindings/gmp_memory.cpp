#include "bindings/gmp_memory.hpp"

#include <gmp.h>

#include <cstdlib>
#include <new>
#include <utility>

namespace kc {
namespace {

// Some of GMP's functions free a number's limbs just before they allocate longer ones. If that fails, the
// number still points to the old block, and its destructor would free that again.
thread_local void* just_freed = nullptr;
thread_local void* dangling = nullptr;

void* checked(void* block) {
  void* const freed = std::exchange(just_freed, nullptr);
  if (block) return block;
  dangling = freed;
  throw std::bad_alloc();
}

void* allocate(size_t bytes) { return checked(std::malloc(bytes)); }
void* reallocate(void* block, size_t, size_t bytes) { return checked(std::realloc(block, bytes)); }

void release(void* block, size_t) {
  if (block == dangling) {
    dangling = nullptr;
    return;
  }
  just_freed = block;
  std::free(block);
}

}  // namespace

void make_gmp_throw() { mp_set_memory_functions(allocate, reallocate, release); }

}  // namespace kc
