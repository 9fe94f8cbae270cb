#pragma once

#include <string_view>

// A vector path is a function marked with one of these, in a file compiled for the baseline machine, and called only
// after simdPath() allows it. Every path must give the same bits as the portable one.
#if defined(__x86_64__)
#define BLOCKFIT_X86 1
#define BLOCKFIT_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt,pclmul")))
#define BLOCKFIT_AVX512 \
  __attribute__((target("avx2,fma,bmi,bmi2,popcnt,pclmul,avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2")))
#elif defined(__aarch64__)
#define BLOCKFIT_NEON 1
#endif

namespace blockfit {

enum class SimdPath { kPortable, kNeon, kAvx2, kAvx512 };

// The widest path this processor has, unless one was forced.
SimdPath simdPath();

}  // namespace blockfit
