#include "xdf/bits.h"

#if BLOCKFIT_X86
#include <immintrin.h>
#endif

namespace blockfit::xdf {
namespace {

template <class Body>
void forWidth(size_t width, Body body) {
  if (width == 1) return body(uint8_t{});
  if (width == 4) return body(uint32_t{});
  if (width == 8) return body(uint64_t{});
  return body(__int128{});
}

#if BLOCKFIT_X86
// A vector at a time: `Mask` has a bit for each of its values.
template <class Mask, bool kSpread>
BLOCKFIT_AVX512 void moveByMask(const char* from, const uint8_t* validity, size_t rows, char* to) {
  constexpr size_t kLanes = 8 * sizeof(Mask);
  for (size_t row = 0; row < rows; row += kLanes) {
    const auto mask = load<Mask>(validity + row / 8);
    const __m512i in = _mm512_loadu_si512(from);
    __m512i out;
    if constexpr (kLanes == 64) {
      out = kSpread ? _mm512_maskz_expand_epi8(mask, in) : _mm512_maskz_compress_epi8(mask, in);
    } else if constexpr (kLanes == 16) {
      out = kSpread ? _mm512_maskz_expand_epi32(mask, in) : _mm512_maskz_compress_epi32(mask, in);
    } else {
      out = kSpread ? _mm512_maskz_expand_epi64(mask, in) : _mm512_maskz_compress_epi64(mask, in);
    }
    _mm512_storeu_si512(to, out);
    const size_t denseBytes = static_cast<size_t>(std::popcount(mask)) * (64 / kLanes);
    from += kSpread ? denseBytes : 64;
    to += kSpread ? 64 : denseBytes;
  }
}

// Eight indices take `width` bytes. Each lane picks the four bytes that hold its index, so the width is at most 25.
BLOCKFIT_AVX2 void unpackAvx2(const char* packed, int width, size_t groups, uint32_t* indices) {
  const int half = width / 2;
  const __m256i bit =
      _mm256_sub_epi32(_mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(width)),
                       _mm256_set_m128i(_mm_set1_epi32(8 * half), _mm_setzero_si128()));
  const __m256i picks = _mm256_add_epi32(_mm256_mullo_epi32(_mm256_srli_epi32(bit, 3), _mm256_set1_epi32(0x01010101)),
                                         _mm256_set1_epi32(0x03020100));
  const __m256i shifts = bit & _mm256_set1_epi32(7);
  const __m256i mask = _mm256_set1_epi32((1 << width) - 1);
  for (; groups > 0; --groups, packed += width, indices += 8) {
    const __m256i bytes =
        _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(packed + half), reinterpret_cast<const __m128i*>(packed));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(indices),
                        _mm256_srlv_epi32(_mm256_shuffle_epi8(bytes, picks), shifts) & mask);
  }
}
#endif

template <bool kSpread>
void moveValues(const char* from, size_t width, const uint8_t* validity, size_t rows, char* to) {
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) {
    if (width == 1) return moveByMask<uint64_t, kSpread>(from, validity, rows, to);
    if (width == 4) return moveByMask<uint16_t, kSpread>(from, validity, rows, to);
    if (width == 8) return moveByMask<uint8_t, kSpread>(from, validity, rows, to);
  }
#endif
  forWidth(width, [=]<class T>(T) mutable {
    for (size_t row = 0; row < rows; row += 8) {
      const unsigned mask = validity[row / 8];
      const size_t count = std::min<size_t>(8, rows - row);
      if (mask == 0xFF && count == 8) {
        std::memcpy(to, from, 8 * sizeof(T));
        from += 8 * sizeof(T);
        to += 8 * sizeof(T);
        continue;
      }
      for (size_t k = 0; k < count; ++k) {
        const size_t present = mask >> k & 1;
        store(to, static_cast<T>(load<T>(from) * present));
        from += (kSpread ? present : 1) * sizeof(T);
        to += (kSpread ? 1 : present) * sizeof(T);
      }
    }
  });
}

void unpack(const char* packed, int width, size_t groups, uint32_t* indices) {
#if BLOCKFIT_X86
  if (width <= 25 && simdPath() >= SimdPath::kAvx2) return unpackAvx2(packed, width, groups, indices);
#endif
  const uint64_t mask = (uint64_t{1} << width) - 1;
  for (; groups > 0; --groups, packed += width) {
    for (int k = 0; k < 8; ++k) {
      *indices++ = static_cast<uint32_t>(load<uint64_t>(packed + k * width / 8) >> (k * width % 8) & mask);
    }
  }
}

// Joins `kAtOnce` indices, of at most 56 bits in all, before each store.
template <int kAtOnce>
void pack(const uint32_t* indices, size_t count, int width, uint8_t* to) {
  vectorised([=]() mutable {
    uint64_t waiting = 0;
    unsigned bits = 0;
    for (size_t at = 0; at < count; at += kAtOnce) {
      uint64_t joined = 0;
      for (int k = 0; k < kAtOnce; ++k) joined |= uint64_t{indices[at + k]} << (k * width);
      waiting |= joined << bits;
      bits += kAtOnce * width;
      store(to, waiting);
      to += bits / 8;
      waiting >>= bits & ~7U;
      bits %= 8;
    }
  });
}

void pushPackedRun(const uint32_t* indices, size_t count, int width, Buffer& out) {
  const size_t groups = (count + 7) / 8;
  if (groups == 0) return;
  pushVarint(groups << 1 | 1, out);
  const auto packer = width <= 7 ? pack<8> : width <= 14 ? pack<4> : pack<1>;
  packer(indices, 8 * groups, width, out.extend(groups * width));
}

}  // namespace

size_t countSet(const uint8_t* bits, size_t count) {
  return vectorised([=] {
    size_t set = 0;
    for (size_t word = 0; word < count / 64; ++word) set += std::popcount(load<uint64_t>(bits + 8 * word));
    return set + std::popcount(load<uint64_t>(bits + count / 64 * 8) & ((uint64_t{1} << count % 64) - 1));
  });
}

void dropMissing(const void* values, size_t width, const uint8_t* validity, size_t rows, void* dense) {
  moveValues<false>(static_cast<const char*>(values), width, validity, rows, static_cast<char*>(dense));
}

void spread(const void* dense, size_t width, const uint8_t* validity, size_t rows, void* values) {
  moveValues<true>(static_cast<const char*>(dense), width, validity, rows, static_cast<char*>(values));
}

void packBooleans(const uint8_t* values, size_t count, Buffer& out) {
  const size_t size = (count + 7) / 8;
  uint8_t* bits = out.extend(size);
  // The product gathers the low bit of each byte in the top byte.
  for (size_t at = 0; at < size; ++at) {
    bits[at] = static_cast<uint8_t>((load<uint64_t>(values + 8 * at) & 0x0101010101010101) * 0x0102040810204080 >> 56);
  }
  if (count % 8 != 0) bits[size - 1] &= static_cast<uint8_t>((1U << count % 8) - 1);
}

void unpackBooleans(const uint8_t* bits, size_t count, uint8_t* values) {
  for (size_t at = 0; at < (count + 7) / 8; ++at) {
    // Byte k keeps bit k of its copy; the sum carries that bit to the top of the byte.
    const uint64_t chosen = bits[at] * uint64_t{0x0101010101010101} & 0x8040201008040201;
    store<uint64_t>(values + 8 * at, (chosen + 0x7F7F7F7F7F7F7F7F) >> 7 & 0x0101010101010101);
  }
}

void encodeRuns(uint32_t* indices, size_t count, int width, Buffer& out) {
  // Shorter repeats would save few bytes and cost the reader a branch each.
  constexpr size_t kShortestRepeat = 64;
  std::fill_n(indices + count, 8, 0);
  size_t written = 0;
  for (size_t at = 0; at + kShortestRepeat <= count;) {
    const uint32_t index = indices[at];
    size_t end = at + kShortestRepeat;
    if (std::memcmp(indices + at, indices + at + 1, (kShortestRepeat - 1) * sizeof(index)) == 0) {
      while (end + 8 <= count && std::memcmp(indices + end, indices + at, 8 * sizeof(index)) == 0) end += 8;
      while (end < count && indices[end] == index) ++end;
      pushPackedRun(indices + written, at - written, width, out);
      pushVarint((end - at) << 1, out);
      out.append(&index, (width + 7) / 8);
      written = end;
    }
    at = end;
  }
  pushPackedRun(indices + written, count - written, width, out);
}

void decodeRuns(Cursor& in, int width, size_t count, uint32_t* indices) {
  for (size_t done = 0; done < count;) {
    const uint64_t head = in.varint();
    const uint64_t length = head >> 1;
    const bool packed = (head & 1) != 0;
    expect(length != 0 && length <= (packed ? (count - done + 7) / 8 : count - done), "a run has the wrong length");
    if (packed) {
      unpack(in.take(length * width).data(), width, length, indices + done);
    } else {
      uint32_t index = 0;
      const std::string_view bytes = in.take((width + 7) / 8);
      std::memcpy(&index, bytes.data(), bytes.size());
      std::fill_n(indices + done, length, index);
    }
    done += packed ? 8 * length : length;
  }
}

}  // namespace blockfit::xdf
