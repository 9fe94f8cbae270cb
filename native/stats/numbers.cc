#include "stats/numbers.h"

#include <cmath>

#include "linalg/vectorized.h"

namespace blockfit {
namespace {

template <class T>
const double* widen(const Column& column, size_t first, std::span<double> scratch) {
  vectorized([from = column.data<T>() + first, scratch] {
    for (size_t row = 0; row < scratch.size(); ++row) scratch[row] = static_cast<double>(from[row]);
  });
  return scratch.data();
}

}  // namespace

const double* readNumbers(const Column& column, const Field& field, size_t first, std::span<double> scratch) {
  switch (column.kind) {
    case Kind::kFloat64:
      return column.data<double>() + first;
    case Kind::kFloat32:
      return widen<float>(column, first, scratch);
    case Kind::kBoolean:
    case Kind::kInt8:
      return widen<int8_t>(column, first, scratch);
    case Kind::kInt16:
      return widen<int16_t>(column, first, scratch);
    case Kind::kInt32:
    case Kind::kDate:
      return widen<int32_t>(column, first, scratch);
    case Kind::kInt64:
      return widen<int64_t>(column, first, scratch);
    case Kind::kTimestamp:
      widen<int64_t>(column, first, scratch);
      for (double& time : scratch) time /= 1e6;
      return scratch.data();
    case Kind::kDecimal: {
      widen<__int128>(column, first, scratch);
      const double unit = std::pow(10.0, field.scale);
      for (double& number : scratch) number /= unit;
      return scratch.data();
    }
    default:
      throwInternal("a column of numbers");
  }
}

bool allFinite(const double* numbers, size_t count) {
  constexpr uint64_t kExponent = uint64_t{0x7FF} << 52;
  uint64_t carries = 0;
  vectorized([&carries, numbers, count] {
    // Only an exponent of all ones carries into the sign bit.
    uint64_t seen = 0;
    for (size_t row = 0; row < count; ++row) seen |= (load<uint64_t>(numbers + row) & kExponent) + (uint64_t{1} << 52);
    carries = seen;
  });
  return carries >> 63 == 0;
}

}  // namespace blockfit
