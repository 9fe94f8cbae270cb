#pragma once

#include <cstddef>
#include <cstdint>

#include "parallel/simd.h"

namespace blockfit {

// Asks the second-level cache for the element `ahead` places on, which need not exist.
template <class T>
void prefetch(const T* from, size_t ahead) {
  __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(from) + ahead * sizeof(T)), 0, 2);
}

#if BLOCKFIT_X86
template <class Loops>
BLOCKFIT_AVX2 __attribute__((flatten)) void compiledForAvx2(const Loops& loops) {
  loops();
}

template <class Loops>
BLOCKFIT_AVX512 __attribute__((flatten)) void compiledForAvx512(const Loops& loops) {
  loops();
}
#endif

// Runs plain loops as the compiler vectorises them for the chosen path. It never reorders or fuses floating-point
// operations, so the bits are the same on each.
template <class Loops>
void vectorized(const Loops& loops) {
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) return compiledForAvx512(loops);
  if (simdPath() == SimdPath::kAvx2) return compiledForAvx2(loops);
#endif
  loops();
}

}  // namespace blockfit
