// A vector for a large table that is read at random. With small pages nearly every such read also misses the
// processor's cache of addresses, which takes longer than the read itself.
#pragma once

#include <sys/mman.h>

#include <new>
#include <vector>

namespace kc {

template <class T>
struct HugePageAllocator {
  using value_type = T;

  static constexpr size_t kHugePage = 2 << 20;

  HugePageAllocator() = default;
  template <class Other>
  HugePageAllocator(const HugePageAllocator<Other>&) {}

  T* allocate(size_t count) {
    const size_t bytes = count * sizeof(T);
    if (bytes < kHugePage) return static_cast<T*>(::operator new(bytes));
    void* start = ::operator new(bytes, std::align_val_t{kHugePage});
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);  // only a hint, so a failure does not matter
#endif
    return static_cast<T*>(start);
  }
  void deallocate(T* start, size_t count) {
    if (count * sizeof(T) < kHugePage)
      ::operator delete(start);
    else
      ::operator delete(start, std::align_val_t{kHugePage});
  }

  bool operator==(const HugePageAllocator&) const { return true; }
  bool operator!=(const HugePageAllocator&) const { return false; }
};

template <class T>
using LargeVector = std::vector<T, HugePageAllocator<T>>;

}  // namespace kc
