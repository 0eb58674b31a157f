#include <sys/resource.h>

#include "bindings/bind.hpp"
#include "bindings/gmp_memory.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

// glibc sets 64 MB of addresses aside for each thread that allocates. Under `ulimit -v` a few threads would
// use up the limit while holding next to nothing, so there they share one arena.
void limit_malloc_arenas() {
#ifdef __GLIBC__
  rlimit limit;
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);
  limit_malloc_arenas();
  kc::make_gmp_throw();
  kc::bind_budget(module);
  kc::bind_data(module);
  kc::bind_diagram(module);
  kc::bind_enumerate(module);
  kc::bind_twolevel(module);
  kc::bind_form(module);
  kc::bind_queries(module);
  kc::bind_count(module);
  kc::bind_cec(module);
  kc::bind_multilevel(module);
}
