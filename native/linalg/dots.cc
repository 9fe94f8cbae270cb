// Element k of a dot product goes to lane k % 8 by a fused multiply-add, and the lanes are summed as
// ((0+4) + (2+6)) + ((1+5) + (3+7)). A tile of several left and right vectors keeps its lanes in registers.
#include "linalg/dots.h"

#include <algorithm>

#include "linalg/vectorized.h"

#if BLOCKFIT_X86
#include <immintrin.h>
#endif

namespace blockfit {
namespace {

// On 64-bit Arm the compiler turns these loops into NEON.
struct PortableLanes {
  double lane[kLanes];

  void clear() { std::fill_n(lane, kLanes, 0.0); }
  void read(const double* from) { std::copy_n(from, kLanes, lane); }
  void addProduct(const PortableLanes& a, const PortableLanes& b) {
    for (size_t at = 0; at < kLanes; ++at) lane[at] = std::fma(a.lane[at], b.lane[at], lane[at]);
  }
  double total() const {
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
  }
};

#if BLOCKFIT_X86
struct Avx2Lanes {
  __m256d first;
  __m256d second;

  BLOCKFIT_AVX2 void clear() { first = second = _mm256_setzero_pd(); }
  BLOCKFIT_AVX2 void read(const double* from) {
    first = _mm256_loadu_pd(from);
    second = _mm256_loadu_pd(from + 4);
  }
  BLOCKFIT_AVX2 void addProduct(const Avx2Lanes& a, const Avx2Lanes& b) {
    first = _mm256_fmadd_pd(a.first, b.first, first);
    second = _mm256_fmadd_pd(a.second, b.second, second);
  }
  BLOCKFIT_AVX2 double total() const {
    const __m256d four = first + second;
    const __m128d two = _mm256_castpd256_pd128(four) + _mm256_extractf128_pd(four, 1);
    return two[0] + two[1];
  }
};

struct Avx512Lanes {
  __m512d all;

  BLOCKFIT_AVX512 void clear() { all = _mm512_setzero_pd(); }
  BLOCKFIT_AVX512 void read(const double* from) { all = _mm512_loadu_pd(from); }
  BLOCKFIT_AVX512 void addProduct(const Avx512Lanes& a, const Avx512Lanes& b) {
    all = _mm512_fmadd_pd(a.all, b.all, all);
  }
  BLOCKFIT_AVX512 double total() const {
    return Avx2Lanes{_mm512_maskz_extractf64x4_pd(0xF, all, 0), _mm512_maskz_extractf64x4_pd(0xF, all, 1)}.total();
  }
};
#endif

size_t rightEnd(const auto& dots, size_t leftEnd) {
  return dots.lowerOnly ? std::min(leftEnd, dots.right.size()) : dots.right.size();
}

// A tile that overhangs the edge repeats the last vector, and its extra results are dropped.
template <class Lanes, size_t kHeight, size_t kWidth>
void dotTile(const Dots<double>& dots, size_t top, size_t side, const double* upcoming,
             double (&totals)[kHeight][kWidth]) {
  const double* left[kHeight];
  const double* right[kWidth];
  for (size_t i = 0; i < kHeight; ++i) left[i] = dots.left[std::min(top + i, dots.left.size() - 1)];
  for (size_t j = 0; j < kWidth; ++j) right[j] = dots.right[std::min(side + j, dots.right.size() - 1)];
  Lanes tile[kHeight * kWidth];
#pragma GCC unroll 32
  for (size_t k = 0; k < kHeight * kWidth; ++k) tile[k].clear();
  for (size_t at = 0; at < dots.length; at += kLanes) {
    prefetch(upcoming, at);
    Lanes b[kWidth];
#pragma GCC unroll 8
    for (size_t j = 0; j < kWidth; ++j) b[j].read(right[j] + at);
#pragma GCC unroll 8
    for (size_t i = 0; i < kHeight; ++i) {
      Lanes a;
      a.read(left[i] + at);
#pragma GCC unroll 8
      for (size_t j = 0; j < kWidth; ++j) tile[i * kWidth + j].addProduct(a, b[j]);
    }
  }
#pragma GCC unroll 32
  for (size_t k = 0; k < kHeight * kWidth; ++k) totals[k / kWidth][k % kWidth] = tile[k].total();
}

template <class Lanes, size_t kHeight, size_t kWidth>
void addTiles(const Dots<double>& dots, double* sums, size_t stride) {
  size_t fetched = 0;
  for (size_t top = 0; top < dots.left.size(); top += kHeight) {
    const size_t bottom = std::min(top + kHeight, dots.left.size());
    for (size_t side = 0; side < rightEnd(dots, bottom); side += kWidth) {
      double totals[kHeight][kWidth];
      const double* upcoming = fetched < dots.upcoming.size() ? dots.upcoming[fetched++] : dots.left[top];
      dotTile<Lanes>(dots, top, side, upcoming, totals);
      for (size_t i = top; i < bottom; ++i) {
        const size_t end = std::min(side + kWidth, rightEnd(dots, i + 1));
        for (size_t j = side; j < end; ++j) sums[i * stride + j] += totals[i - top][j - side];
      }
    }
  }
}

// Each product's and each addition's rounding error is caught exactly, and summed on the side.
template <class T>
DoubleDouble compensatedDot(const T* left, const T* right, size_t length) {
  double high[kLanes] = {};
  double low[kLanes] = {};
  for (size_t at = 0; at < length; at += kLanes) {
#pragma GCC unroll 1
    for (size_t lane = 0; lane < kLanes; ++lane) {
      const T& a = left[at + lane];
      const T& b = right[at + lane];
      const double product = static_cast<double>(a) * static_cast<double>(b);
      double error = std::fma(static_cast<double>(a), static_cast<double>(b), -product);
      if constexpr (std::is_same_v<T, DoubleDouble>) error += a.high * b.low + a.low * b.high;
      const DoubleDouble sum = DoubleDouble::exactSum(high[lane], product);
      high[lane] = sum.high;
      low[lane] += sum.low + error;
    }
  }
  DoubleDouble total;
  for (size_t lane = 0; lane < kLanes; ++lane) total += DoubleDouble(high[lane], low[lane]);
  return total;
}

template <class T>
void addCompensatedDots(const Dots<T>& dots, DoubleDouble* sums, size_t stride) {
  vectorized([&] {
    for (size_t i = 0; i < dots.left.size(); ++i) {
      for (size_t j = 0; j < rightEnd(dots, i + 1); ++j)
        sums[i * stride + j] += compensatedDot(dots.left[i], dots.right[j], dots.length);
    }
  });
}

}  // namespace

void addDots(const Dots<double>& dots, double* sums, size_t stride) {
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) {
    if (dots.right.size() <= 2) return compiledForAvx512([&] { addTiles<Avx512Lanes, 2, 2>(dots, sums, stride); });
    return compiledForAvx512([&] { addTiles<Avx512Lanes, 6, 4>(dots, sums, stride); });
  }
  if (simdPath() == SimdPath::kAvx2) return compiledForAvx2([&] { addTiles<Avx2Lanes, 2, 2>(dots, sums, stride); });
#endif
  addTiles<PortableLanes, 2, 2>(dots, sums, stride);
}

void addDots(const Dots<double>& dots, DoubleDouble* sums, size_t stride) { addCompensatedDots(dots, sums, stride); }

void addDots(const Dots<DoubleDouble>& dots, DoubleDouble* sums, size_t stride) {
  addCompensatedDots(dots, sums, stride);
}

}  // namespace blockfit
