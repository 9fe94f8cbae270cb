#include "parallel/simd.h"

#include <atomic>
#include <vector>

#include "parallel/job.h"

namespace blockfit {
namespace {

constexpr std::string_view kNames[] = {"portable", "neon", "avx2", "avx512"};

// From narrowest to widest.
std::vector<SimdPath> availablePaths() {
  std::vector<SimdPath> paths{SimdPath::kPortable};
#if BLOCKFIT_X86
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("pclmul")) {
    paths.push_back(SimdPath::kAvx2);
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
        __builtin_cpu_supports("avx512vbmi2")) {
      paths.push_back(SimdPath::kAvx512);
    }
  }
#elif BLOCKFIT_NEON
  paths.push_back(SimdPath::kNeon);
#endif
  return paths;
}

std::atomic<SimdPath> chosen = availablePaths().back();

// Forces the path named by `force`, if it is available, and lists the paths.
const Registered<Operation> kSimdPaths("simdPaths", [](const Value& args, Job&) {
  Value::List names;
  for (const SimdPath path : availablePaths()) {
    const std::string_view name = kNames[static_cast<size_t>(path)];
    if (!args["force"].isNull() && args["force"].string() == name) chosen = path;
    names.emplace_back(name);
  }
  return Value::object({{"available", std::move(names)}, {"chosen", kNames[static_cast<size_t>(simdPath())]}});
});

}  // namespace

SimdPath simdPath() { return chosen.load(std::memory_order_relaxed); }

}  // namespace blockfit
