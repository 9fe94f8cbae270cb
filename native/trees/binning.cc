#include "trees/binning.h"

#include <bit>
#include <cmath>
#include <limits>

#include "linalg/vectorized.h"

#if BLOCKFIT_X86
#include <immintrin.h>
#endif

namespace blockfit::trees {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr size_t kMostCells = 65536;
constexpr size_t kLargestChunkBytes = 4 << 20;

using TileBins = std::array<uint64_t, kTileRows>;

#if BLOCKFIT_X86
// The first steps of the search look edges up in registers, and the rest gather them.
BLOCKFIT_AVX512 void searchAvx512(std::span<const double> edges, const double* values, TileBins& bins) {
  const size_t coarse = std::max<size_t>(edges.size() / 32, 1);
  alignas(64) std::array<double, 32> top;
  for (size_t at = 0; at < top.size(); ++at) top[at] = edges[std::min((at + 1) * coarse, edges.size()) - 1];
  const __m512d tables[4]{_mm512_load_pd(&top[0]), _mm512_load_pd(&top[8]), _mm512_load_pd(&top[16]),
                          _mm512_load_pd(&top[24])};
  for (size_t row = 0; row < kTileRows; row += 8) {
    const __m512d value = _mm512_loadu_pd(values + row);
    const __mmask8 upper = _mm512_cmp_pd_mask(_mm512_set1_pd(top[15]), value, _CMP_LT_OQ);
    __m512i bin = _mm512_maskz_set1_epi64(upper, 16);
    for (int64_t step = 8; step != 0; step /= 2) {
      const __m512i probe = _mm512_add_epi64(bin, _mm512_set1_epi64(step - 1));
      const __m512d edge = _mm512_mask_blend_pd(upper, _mm512_permutex2var_pd(tables[0], probe, tables[1]),
                                                _mm512_permutex2var_pd(tables[2], probe, tables[3]));
      bin = _mm512_mask_add_epi64(bin, _mm512_cmp_pd_mask(edge, value, _CMP_LT_OQ), bin, _mm512_set1_epi64(step));
    }
    _mm512_storeu_si512(&bins[row],
                        _mm512_maskz_slli_epi64(0xFF, bin, static_cast<unsigned>(std::countr_zero(coarse))));
  }
  for (size_t step = coarse / 2; step != 0; step /= 2) {
    for (size_t row = 0; row < kTileRows; row += 8) {
      const __m512i bin = _mm512_loadu_si512(&bins[row]);
      const __m512d edge = _mm512_mask_i64gather_pd(_mm512_setzero_pd(), 0xFF, bin, &edges[step - 1], 8);
      const __mmask8 beyond = _mm512_cmp_pd_mask(edge, _mm512_loadu_pd(values + row), _CMP_LT_OQ);
      _mm512_storeu_si512(&bins[row],
                          _mm512_mask_add_epi64(bin, beyond, bin, _mm512_set1_epi64(static_cast<int64_t>(step))));
    }
  }
}
#endif

// Counts the edges below each value, by a binary search of all rows in step.
void search(std::span<const double> edges, const double* values, TileBins& bins) {
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) return searchAvx512(edges, values, bins);
#endif
  bins.fill(0);
  for (size_t step = edges.size() / 2; step != 0; step /= 2) {
    for (size_t row = 0; row < kTileRows; ++row) {
      bins[row] += step * static_cast<size_t>(edges[bins[row] + step - 1] < values[row]);
    }
  }
}

void readCategories(const BinnedFeature& feature, std::span<const double> values, const InstanceSpec& spec,
                    TileBins& bins) {
  for (size_t row = 0; row < values.size(); ++row) {
    const double value = std::isnan(values[row]) ? 0 : values[row];
    if (value < 0 || value >= static_cast<double>(feature.bins) || value != std::floor(value)) {
      throw spec.invalid(kFeaturesColumn,
                         concat("a category from 0 to ", feature.bins - 1, " at index ", feature.index),
                         javaText(value), "Index that feature again, or do not declare it categorical.");
    }
    bins[row] = static_cast<uint64_t>(value);
  }
}

}  // namespace

Binning::Binning(const Value& data) : source_(data["bins"]), allowsMissing_(data["allowsMissing"].flag()) {
  const auto indices = source_["features"].span<int32_t>();
  const auto arities = source_["arities"].span<int32_t>();
  const auto starts = source_["starts"].span<int32_t>();
  const auto lows = source_["lows"].span<double>();
  const auto highs = source_["highs"].span<double>();
  require(!indices.empty() && arities.size() == indices.size() && starts.size() == indices.size() + 1 &&
              lows.size() == highs.size(),
          "bins for each feature");
  tiler_ = FeatureTiler({indices.begin(), indices.end()}, data["numFeatures"].count());
  for (size_t slot = 0; slot < indices.size(); ++slot) {
    const auto first = static_cast<size_t>(starts[slot]);
    const auto end = static_cast<size_t>(starts[slot + 1]);
    require(first <= end && end <= lows.size(), "bins that exist");
    const bool categorical = arities[slot] > 0;
    BinnedFeature& feature = features_.emplace_back(
        BinnedFeature{static_cast<size_t>(indices[slot]),
                      categorical ? static_cast<size_t>(arities[slot]) : std::max<size_t>(end - first, 1), categorical,
                      lows.subspan(first, end - first), highs.subspan(first, end - first)});
    require(cells(slot) <= kMostCells, "bins that 16 bits can number");
    wide_ = wide_ || cells(slot) > 256;
    if (categorical) continue;
    feature.edges.assign(std::bit_ceil(feature.bins), kInfinity);
    for (size_t bin = 0; bin + 1 < feature.bins; ++bin) {
      const double edge = threshold(feature, bin, bin + 1);
      feature.edges[bin] = allowsMissing_ ? std::nextafter(edge, -kInfinity) : edge;
    }
  }
  rowBytes_ = binOffset(features_.size());
  const Value& roles = data["roles"];
  const bool repeats = !roles["frequency"].isNull();
  const std::array<bool, kRoles> present{true, repeats || !roles["weight"].isNull(), repeats, !roles["fold"].isNull(),
                                         !roles["validation"].isNull()};
  for (size_t role = 0; role < kRoles; ++role) {
    if (present[role]) roleOffsets_[role] = std::exchange(rowBytes_, rowBytes_ + sizeof(double));
  }
}

double Binning::threshold(const BinnedFeature& feature, size_t lower, size_t upper) const {
  const double below = feature.highs[lower];
  const double above = feature.lows[upper];
  const double middle = std::isfinite(below + above) ? (below + above) / 2 : below / 2 + above / 2;
  return allowsMissing_ && !(middle > below) ? above : middle;
}

size_t Binning::chunkRows() const { return std::clamp(kLargestChunkBytes / rowBytes_, 4 * kTileRows, kChunkRows); }

template <class Bin>
void Binning::binFeatures(const Instances& instances, size_t first, size_t rows, Bin* columns) const {
  const size_t stride = strideFor(rows);
  std::vector<double> tile(tiler_.tileSize());
  TileBins bins{};
  for (size_t done = 0; done < rows; done += kTileRows) {
    const size_t count = std::min(kTileRows, rows - done);
    for (size_t row = 0; row < count; ++row) {
      const VectorView vector = instances.vectors().unchecked(first + done + row);
      require(vector.size == numFeatures(), "the same vectors in every pass");
      tiler_.place(vector, row, tile.data());
    }
    for (size_t slot = 0; slot < features_.size(); ++slot) {
      const BinnedFeature& feature = features_[slot];
      const double* values = &tile[slot * kTileRows];
      if (feature.categorical) {
        readCategories(feature, {values, count}, instances.spec(), bins);
      } else {
        search(feature.edges, values, bins);
      }
      vectorized([&bins, values, missing = allowsMissing_ ? feature.bins : 0, column = columns + slot * stride + done] {
        std::array<Bin, kTileRows> narrow;
        for (size_t row = 0; row < kTileRows; ++row) {
          const uint64_t bin = bins[row];
          narrow[row] = static_cast<Bin>(std::isnan(values[row]) ? missing : bin);
        }
        std::ranges::copy(narrow, column);
      });
    }
  }
}

Buffer Binning::bin(const Instances& instances, size_t first, size_t rows) const {
  const size_t stride = strideFor(rows);
  Buffer memory(stride * rowBytes_);
  if (wide_) {
    binFeatures(instances, first, rows, memory.as<uint16_t>());
  } else {
    binFeatures(instances, first, rows, memory.as<uint8_t>());
  }
  for (const Role role : {Role::kLabel, Role::kWeight, Role::kFrequency, Role::kFold, Role::kValidation}) {
    const std::optional<size_t> offset = roleOffset(role);
    if (!offset) continue;
    require(role == Role::kWeight || instances.has(role), "a column for each role");
    auto* numbers = reinterpret_cast<double*>(memory.data() + *offset * stride);
    for (size_t row = 0; row < rows; ++row) {
      numbers[row] = role == Role::kWeight ? instances.weight(first + row) : instances[role][first + row];
    }
  }
  return memory;
}

void Binning::copyRows(const Buffer& from, size_t first, size_t rows, Buffer& to, size_t at) const {
  const size_t fromStride = from.size() / rowBytes_;
  const size_t toStride = to.size() / rowBytes_;
  for (size_t offset = 0; offset < rowBytes_;) {
    const size_t width = offset < binOffset(features_.size()) ? binOffset(1) : sizeof(double);
    std::memcpy(to.data() + offset * toStride + at * width, from.data() + offset * fromStride + first * width,
                rows * width);
    offset += width;
  }
}

}  // namespace blockfit::trees
