// Finds separators 64 bytes at a time. Each kind of byte becomes a 64-bit mask; the prefix XOR of the quote mask marks
// the bytes inside quotes; the delimiters and line ends outside them are the separators.
// That holds only while every opening quote starts a field or doubles a quote. Any other chunk (5" pipe, an escape,
// a comment) is passed by endOfField(), and the vector loop resumes after it.
#include "csv/scanner.h"

#include <bit>

#include "parallel/simd.h"

#if BLOCKFIT_X86
#include <immintrin.h>
#elif BLOCKFIT_NEON
#include <arm_neon.h>
#endif

namespace blockfit::csv {
namespace {

constexpr size_t kChunk = 64;

struct Cursor {
  uint32_t* separators;
  uint32_t* lineEnds;
  uint32_t separatorCount = 1;
  uint32_t lineEndCount = 1;
  uint64_t doubledQuotes = 0;
  uint64_t highBits = 0;
};

// Each Chunk type loads 64 bytes and gives masks of them, bit i standing for byte i.
struct ScalarBits {
  static uint64_t prefixXor(uint64_t bits) {
    for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
    return bits;
  }

  // May write 8 positions too many: a fixed count is cheaper than a mispredicted loop.
  static void writePositions(uint64_t bits, uint32_t base, uint32_t* out) {
    do {
#pragma GCC unroll 8
      for (int i = 0; i < 8; ++i) {
        out[i] = base + static_cast<uint32_t>(std::countr_zero(bits));
        bits &= bits - 1;
      }
      out += 8;
    } while (bits != 0);
  }
};

struct PortableChunk : ScalarBits {
  static constexpr uint64_t kLow7 = 0x7F7F7F7F7F7F7F7F;
  const char* bytes;

  explicit PortableChunk(const char* bytes) : bytes(bytes) {}
  template <class Test>
  uint64_t topBits(Test test) const {
    uint64_t mask = 0;
    for (size_t at = 0; at < kChunk; at += 8) {
      mask |= (((test(load<uint64_t>(bytes + at)) & ~kLow7) * 0x0002040810204081) >> 56) << at;
    }
    return mask;
  }
  uint64_t equal(char letter) const {
    return topBits([spread = 0x0101010101010101U * static_cast<uint8_t>(letter)](uint64_t word) {
      word ^= spread;
      return ~(((word & kLow7) + kLow7) | word);
    });
  }
  uint64_t high() const {
    return topBits([](uint64_t word) { return word; });
  }
};

#if BLOCKFIT_X86
struct CarrylessBits : ScalarBits {
  BLOCKFIT_AVX2 static uint64_t prefixXor(uint64_t bits) {
    return _mm_cvtsi128_si64(_mm_clmulepi64_si128(_mm_cvtsi64_si128(static_cast<int64_t>(bits)), _mm_set1_epi8(-1), 0));
  }
};

struct Avx2Chunk : CarrylessBits {
  __m256i first;
  __m256i second;

  BLOCKFIT_AVX2 explicit Avx2Chunk(const char* bytes)
      : first(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes))),
        second(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(bytes + 32))) {}
  BLOCKFIT_AVX2 static uint64_t topBits(__m256i low, __m256i high) {
    return static_cast<uint32_t>(_mm256_movemask_epi8(low)) | static_cast<uint64_t>(_mm256_movemask_epi8(high)) << 32;
  }
  BLOCKFIT_AVX2 uint64_t equal(char letter) const {
    const __m256i spread = _mm256_set1_epi8(letter);
    return topBits(_mm256_cmpeq_epi8(first, spread), _mm256_cmpeq_epi8(second, spread));
  }
  BLOCKFIT_AVX2 uint64_t high() const { return topBits(first, second); }
};

struct Avx512Chunk : CarrylessBits {
  __m512i bytes;

  BLOCKFIT_AVX512 explicit Avx512Chunk(const char* text) : bytes(_mm512_loadu_si512(text)) {}
  BLOCKFIT_AVX512 uint64_t equal(char letter) const { return _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(letter)); }
  BLOCKFIT_AVX512 uint64_t high() const { return _mm512_movepi8_mask(bytes); }

  BLOCKFIT_AVX512 static void writePositions(uint64_t bits, uint32_t base, uint32_t* out) {
    const __m512i counting =
        _mm512_set_epi64(0x3F3E3D3C3B3A3938, 0x3736353433323130, 0x2F2E2D2C2B2A2928, 0x2726252423222120,
                         0x1F1E1D1C1B1A1918, 0x1716151413121110, 0x0F0E0D0C0B0A0908, 0x0706050403020100);
    __m512i packed = _mm512_maskz_compress_epi8(bits, counting);
    const __m512i offset = _mm512_set1_epi32(static_cast<int>(base));
    for (int left = std::popcount(bits);; left -= 16, out += 16) {
      const __m128i sixteen = _mm512_maskz_extracti32x4_epi32(0xF, packed, 0);
      _mm512_storeu_si512(out, _mm512_add_epi32(_mm512_maskz_cvtepu8_epi32(0xFFFF, sixteen), offset));
      if (left <= 16) return;
      packed = _mm512_maskz_alignr_epi32(0xFFFF, packed, packed, 4);
    }
  }
};
#elif BLOCKFIT_NEON
struct NeonChunk : ScalarBits {
  uint8x16x4_t bytes;

  // Byte i goes to vector i % 4, which is the order that the shifts below put back together.
  explicit NeonChunk(const char* text) : bytes(vld4q_u8(reinterpret_cast<const uint8_t*>(text))) {}
  static uint64_t topBits(uint8x16_t a, uint8x16_t b, uint8x16_t c, uint8x16_t d) {
    const uint8x16_t four = vsriq_n_u8(vsriq_n_u8(d, c, 1), vsriq_n_u8(b, a, 1), 2);
    const uint16x8_t twice = vreinterpretq_u16_u8(vsriq_n_u8(four, four, 4));
    return vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(twice, 4)), 0);
  }
  uint64_t equal(char letter) const {
    const uint8x16_t spread = vdupq_n_u8(static_cast<uint8_t>(letter));
    return topBits(vceqq_u8(bytes.val[0], spread), vceqq_u8(bytes.val[1], spread), vceqq_u8(bytes.val[2], spread),
                   vceqq_u8(bytes.val[3], spread));
  }
  uint64_t high() const { return topBits(bytes.val[0], bytes.val[1], bytes.val[2], bytes.val[3]); }
};
#endif

// Scans from the start of a field to the end of the text, or to the first chunk that needs endOfField(), whose
// position it gives. kRfc says that the dialect has a quote and none of the options that need further masks.
template <class Chunk, bool kRfc>
[[gnu::always_inline]] inline size_t scanChunks(std::string_view text, size_t at, const Dialect& dialect,
                                                Cursor& shared) {
  Cursor cursor = shared;
  const char delimiter = dialect.delimiter.value_or('\n');
  const char quote = dialect.quote.value_or('\n');
  const char escape = dialect.escape.value_or('\n');
  const char comment = dialect.comment.value_or('\n');
  const uint64_t hasQuote = kRfc || dialect.quote ? ~uint64_t{0} : 0;
  const uint64_t doubles = kRfc || !dialect.escape ? ~uint64_t{0} : 0;
  const uint64_t oneLine = kRfc || dialect.multiLine ? 0 : ~uint64_t{0};
  uint64_t wasInside = 0;
  uint64_t afterSeparator = 1;
  uint64_t afterClosing = 0;
  for (; at < text.size(); at += kChunk) {
    const Chunk chunk(text.data() + at);
    const uint64_t breaks = chunk.equal('\n') | chunk.equal('\r');
    const uint64_t quotes = chunk.equal(quote) & hasQuote;
    const uint64_t inside = Chunk::prefixXor(quotes) ^ wasInside;
    const uint64_t separators = (chunk.equal(delimiter) | breaks) & ~inside;
    const uint64_t closing = quotes & ~inside;
    const uint64_t doubled = quotes & inside & ~(separators << 1 | afterSeparator);
    uint64_t irregular = doubled & ~((closing << 1 | afterClosing) & doubles);
    if constexpr (!kRfc)
      irregular |= ((chunk.equal(escape) | chunk.equal(comment)) & ~breaks) | (breaks & inside & oneLine);
    cursor.highBits |= chunk.high();
    if (irregular != 0) [[unlikely]]
      break;
    cursor.doubledQuotes |= doubled;
    wasInside = static_cast<uint64_t>(static_cast<int64_t>(inside) >> 63);
    afterSeparator = separators >> 63;
    afterClosing = closing >> 63;

    Chunk::writePositions(separators, static_cast<uint32_t>(at), cursor.separators + cursor.separatorCount);
    // Two at a time whether or not they exist, since most chunks have no line end, one, or a CRLF.
    uint64_t ends = breaks & ~inside;
    uint32_t* out = cursor.lineEnds + cursor.lineEndCount;
    cursor.lineEndCount += std::popcount(ends);
    do {
      for (int i = 0; i < 2; ++i) {
        *out++ = cursor.separatorCount + std::popcount(separators & ~ends & (ends - 1));
        ends &= ends - 1;
      }
    } while (ends != 0);
    cursor.separatorCount += std::popcount(separators);
  }
  shared = cursor;
  return at;
}

template <class Chunk>
[[gnu::always_inline]] inline size_t scanWith(std::string_view text, size_t at, const Dialect& dialect,
                                              Cursor& cursor) {
  const bool rfc = dialect.quote && dialect.multiLine && !dialect.escape && !dialect.comment;
  return rfc ? scanChunks<Chunk, true>(text, at, dialect, cursor) : scanChunks<Chunk, false>(text, at, dialect, cursor);
}

#if BLOCKFIT_X86
[[gnu::flatten]] BLOCKFIT_AVX2 size_t scanAvx2(std::string_view text, size_t at, const Dialect& dialect,
                                               Cursor& cursor) {
  return scanWith<Avx2Chunk>(text, at, dialect, cursor);
}
[[gnu::flatten]] BLOCKFIT_AVX512 size_t scanAvx512(std::string_view text, size_t at, const Dialect& dialect,
                                                   Cursor& cursor) {
  return scanWith<Avx512Chunk>(text, at, dialect, cursor);
}
#endif

size_t scanRegular(std::string_view text, size_t at, const Dialect& dialect, Cursor& cursor) {
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) return scanAvx512(text, at, dialect, cursor);
  if (simdPath() == SimdPath::kAvx2) return scanAvx2(text, at, dialect, cursor);
#elif BLOCKFIT_NEON
  if (simdPath() == SimdPath::kNeon) return scanWith<NeonChunk>(text, at, dialect, cursor);
#endif
  return scanWith<PortableChunk>(text, at, dialect, cursor);
}

// Goes field by field from the last separator until past `until`, and gives the start of the next field.
size_t scanIrregular(std::string_view text, size_t until, const Dialect& dialect, Cursor& cursor,
                     std::vector<uint32_t>& runaways) {
  size_t at = cursor.separators[cursor.separatorCount - 1] + 1U;
  while (at < until) {
    const size_t end =
        endOfField(text, at, cursor.lineEnds[cursor.lineEndCount - 1] == cursor.separatorCount - 1, dialect);
    if (end == text.size()) return end;
    if (isRunawayQuote(text.substr(at, end - at), dialect)) runaways.push_back(cursor.lineEndCount - 1);
    if (isLineEnd(text[end])) cursor.lineEnds[cursor.lineEndCount++] = cursor.separatorCount;
    cursor.separators[cursor.separatorCount++] = static_cast<uint32_t>(end);
    for (; at <= end; ++at) cursor.highBits |= text[at] & 0x80;
  }
  return at;
}

}  // namespace

void RecordIndex::scan(Buffer& text, const Dialect& dialect) {
  text.reserve(text.size());
  std::memset(text.data() + text.size(), 0, Buffer::kPadding);
  // Room for the worst case. Only the pages that are written take memory.
  for (Buffer* positions : {&separators_, &lineEnds_}) {
    positions->clear();
    positions->reserve((text.size() + kChunk) * sizeof(uint32_t));
  }
  Cursor cursor{separators_.as<uint32_t>(), lineEnds_.as<uint32_t>()};
  cursor.separators[0] = ~uint32_t{0};
  cursor.lineEnds[0] = 0;
  quotesArePlain_ = !dialect.guardsFormulas;
  runaways_.clear();
  for (size_t at = scanRegular(text.text(), 0, dialect, cursor); at < text.size();) {
    quotesArePlain_ = false;
    at = scanIrregular(text.text(), std::min(at + kChunk, text.size()), dialect, cursor, runaways_);
    at = scanRegular(text.text(), at, dialect, cursor);
  }
  separators_.resize(cursor.separatorCount * sizeof(uint32_t));
  records_ = cursor.lineEndCount - 1;
  quotesArePlain_ &= cursor.doubledQuotes == 0;
  isAscii_ = cursor.highBits == 0;
}

uint32_t RecordIndex::padded(size_t record, size_t width) {
  const auto first = static_cast<uint32_t>(separators_.size() / sizeof(uint32_t));
  uint32_t* copy = separators_.extend<uint32_t>(width + 1);
  for (size_t at = 0; at <= width; ++at) {
    copy[at] = at <= fieldCount(record) ? separators()[before(record) + at] : copy[at - 1] + 1;
  }
  return first;
}

}  // namespace blockfit::csv
