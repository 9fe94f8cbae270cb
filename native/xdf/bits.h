// Bit-level loops. Callers own all memory. Each loop may read, and overwrite, up to Buffer::kPadding bytes after the
// end of what it is given.
#pragma once

#include <algorithm>

#include "parallel/simd.h"
#include "xdf/cursor.h"

namespace blockfit::xdf {

#if BLOCKFIT_X86
template <class Loop>
BLOCKFIT_AVX2 __attribute__((flatten)) auto withAvx2(Loop loop) {
  return loop();
}
#endif

// Runs a plain loop, which the compiler vectorises once for each path.
template <class Loop>
auto vectorised(Loop loop) {
#if BLOCKFIT_X86
  if (simdPath() >= SimdPath::kAvx2) return withAvx2(loop);
#endif
  return loop();
}

// How many of the first `count` bits are set.
size_t countSet(const uint8_t* bits, size_t count);

// Between one value a row and one for each row whose bit is set. Values take 1, 4, 8 or 16 bytes, at any alignment.
// Spreading gives zero to the other rows.
void dropMissing(const void* values, size_t width, const uint8_t* validity, size_t rows, void* dense);
void spread(const void* dense, size_t width, const uint8_t* validity, size_t rows, void* values);

// Between a byte and a bit for each value.
void packBooleans(const uint8_t* values, size_t count, Buffer& out);
void unpackBooleans(const uint8_t* bits, size_t count, uint8_t* values);

// Bits for an index into a dictionary of this many entries.
inline int indexWidth(size_t entries) { return std::max(1, static_cast<int>(std::bit_width(entries - 1))); }

// Parquet's hybrid of repeated and bit-packed runs, for a width from 1 to 32.
void encodeRuns(uint32_t* indices, size_t count, int width, Buffer& out);
void decodeRuns(Cursor& in, int width, size_t count, uint32_t* indices);

}  // namespace blockfit::xdf
