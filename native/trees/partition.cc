#include "trees/partition.h"

#include <numeric>

#include "linalg/vectorized.h"

#if BLOCKFIT_X86
#include <immintrin.h>
#endif

namespace blockfit::trees {
namespace {

// Splits a list of rows in place, keeping the order on both sides. Left rows close up, and right ones wait aside.
class Divider {
 public:
  explicit Divider(std::span<uint16_t> rows) : rows_(rows) {}

  // Takes the rows that are still to do, and gives the number that went left.
  template <class GoesLeft>
  size_t finish(GoesLeft goesLeft) {
    uint16_t* left = rows_.data() + left_;
    uint16_t* right = aside_.data() + (done_ - left_);
    for (const uint16_t row : rows_.subspan(done_)) {
      const size_t isLeft = goesLeft(row) ? 1 : 0;
      *left = row;
      *right = row;
      left += isLeft;
      right += 1 - isLeft;
    }
    std::copy(aside_.data(), right, left);
    return static_cast<size_t>(left - rows_.data());
  }

#if BLOCKFIT_X86
  // Takes rows 16 at a time. It reads up to 3 bytes past the column, which its chunk has.
  template <class Bin>
  BLOCKFIT_AVX512 void startAvx512(const Bin* bins, int32_t cut, int32_t alsoLeft) {
    const __m512i mask = _mm512_set1_epi32(std::numeric_limits<Bin>::max());
    uint16_t* rows = rows_.data();
    size_t done = 0;
    size_t left = 0;
    for (const size_t count = rows_.size(); done + 16 <= count; done += 16) {
      const __m256i some = _mm256_loadu_epi16(rows + done);
      const __m512i positions = _mm512_maskz_cvtepu16_epi32(0xFFFF, some);
      const __m512i bin = _mm512_and_si512(
          _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), 0xFFFF, positions, bins, sizeof(Bin)), mask);
      const __mmask16 isLeft = _mm512_cmple_epi32_mask(bin, _mm512_set1_epi32(cut)) |
                               _mm512_cmpeq_epi32_mask(bin, _mm512_set1_epi32(alsoLeft));
      _mm256_storeu_epi16(rows + left, _mm256_mask_compress_epi16(some, isLeft, some));
      _mm256_storeu_epi16(aside_.data() + done - left,
                          _mm256_mask_compress_epi16(some, static_cast<__mmask16>(~isLeft), some));
      left += static_cast<size_t>(std::popcount(isLeft));
    }
    done_ = done;
    left_ = left;
  }
#endif

 private:
  std::span<uint16_t> rows_;
  size_t done_ = 0;
  size_t left_ = 0;
  std::array<uint16_t, kChunkRows + 1> aside_;
};

// Not inlined, so that a deep tree does not stack up a Divider for each level.
template <class Bin>
[[gnu::noinline]] size_t divide(const Chunk& chunk, const Tree& tree, const Node& node, std::span<uint16_t> rows) {
  const auto slot = static_cast<size_t>(node.slot);
  const BinnedFeature& feature = chunk.binning.features()[slot];
  const Bin* bins = chunk.bins<Bin>(slot);
  Divider divider(rows);
  if (feature.categorical) {
    const uint8_t* sides = tree.sides.data() + node.cut;
    const unsigned leftSides = 1U << kLeft | (node.missingLeft != 0 ? 1U << kAbsent : 0);
    return divider.finish([=](size_t row) { return (leftSides >> sides[bins[row]] & 1) != 0; });
  }
  const int32_t cut = node.cut;
  const int32_t alsoLeft = node.missingLeft != 0 ? static_cast<int32_t>(feature.bins) : -1;
#if BLOCKFIT_X86
  if (simdPath() == SimdPath::kAvx512) divider.startAvx512(bins, cut, alsoLeft);
#endif
  if (alsoLeft < 0) return divider.finish([=](size_t row) { return bins[row] <= cut; });
  return divider.finish(
      [=](size_t row) { return ((bins[row] <= cut ? 1 : 0) | (bins[row] == alsoLeft ? 1 : 0)) != 0; });
}

}  // namespace

void Partition::reset(const uint8_t* counts) {
  const auto rows = static_cast<uint16_t>(chunk_.rows);
  vectorized([order = order_, rows] { std::iota(order, order + rows, uint16_t{0}); });
  auto drawn = rows;
  if (counts)
    drawn = static_cast<uint16_t>(Divider({order_, rows}).finish([=](size_t row) { return counts[row] != 0; }));
  segments_.clear();
  if (drawn != 0) segments_.push_back({0, 0, drawn, true});
  if (drawn != rows) segments_.push_back({0, drawn, rows, false});
}

void Partition::descend(const Tree& tree, bool onlyDrawn) {
  const std::vector<Segment> before = std::exchange(segments_, {});
  segments_.reserve(2 * before.size());
  for (const Segment& segment : before) {
    if (onlyDrawn && !segment.drawn) {
      segments_.push_back(segment);
    } else {
      descendFrom(tree, segment);
    }
  }
}

void Partition::descendFrom(const Tree& tree, Segment segment) {
  if (segment.begin == segment.end) return;
  const Node& node = tree.nodes[static_cast<size_t>(segment.node)];
  if (node.isLeaf()) return segments_.push_back(segment);
  const std::span<uint16_t> rows(order_ + segment.begin, order_ + segment.end);
  const size_t left =
      chunk_.binning.wide() ? divide<uint16_t>(chunk_, tree, node, rows) : divide<uint8_t>(chunk_, tree, node, rows);
  const auto middle = static_cast<uint16_t>(segment.begin + left);
  descendFrom(tree, {node.left, segment.begin, middle, segment.drawn});
  descendFrom(tree, {node.left + 1, middle, segment.end, segment.drawn});
}

}  // namespace blockfit::trees
