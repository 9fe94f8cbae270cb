#pragma once

#include "trees/feature_tile.h"
#include "trees/instances.h"

namespace blockfit::trees {

// Row positions within a chunk take 16 bits.
constexpr size_t kChunkRows = 32768;

// A feature that can split. Its bins are its categories, or ranges of its values; after them comes one for missing
// values, if those are allowed.
struct BinnedFeature {
  size_t index;
  size_t bins;
  bool categorical;
  // Each bin's lowest and highest sampled value.
  std::span<const double> lows;
  std::span<const double> highs;
  // The largest value of each bin but the last, and then infinities up to a power of two.
  std::vector<double> edges;
};

// How features become bins, and where a chunk keeps its columns: first the bins of each feature, then the roles.
class Binning {
 public:
  // Takes the result of "findBins" as `bins`, with `numFeatures`, `allowsMissing` and `roles`.
  explicit Binning(const Value& data);

  const std::vector<BinnedFeature>& features() const { return features_; }
  size_t numFeatures() const { return tiler_.vectorSize(); }
  size_t cells(size_t slot) const { return features_[slot].bins + (allowsMissing_ ? 1 : 0); }
  // With missing values come R's conventions: a value goes left if it is below the threshold, not if it is equal.
  bool allowsMissing() const { return allowsMissing_; }
  bool wide() const { return wide_; }
  bool has(Role role) const { return roleOffsets_[static_cast<size_t>(role)].has_value(); }

  // The threshold between two bins of a continuous feature.
  double threshold(const BinnedFeature& feature, size_t lower, size_t upper) const;

  // A column starts at its offset times the chunk's stride.
  size_t binOffset(size_t slot) const { return wide_ ? 2 * slot : slot; }
  std::optional<size_t> roleOffset(Role role) const { return roleOffsets_[static_cast<size_t>(role)]; }
  size_t rowBytes() const { return rowBytes_; }
  // The most rows that a chunk should have.
  size_t chunkRows() const;
  // An odd number of cache lines, so that a row's columns do not compete for one cache set.
  static size_t strideFor(size_t rows) { return ((rows + 63) / 64 | 1) * 64; }

  // The memory of a chunk of `rows` rows, from row `first` on.
  Buffer bin(const Instances& instances, size_t first, size_t rows) const;
  // Copies rows from one chunk's memory to another's.
  void copyRows(const Buffer& from, size_t first, size_t rows, Buffer& to, size_t at) const;

 private:
  template <class Bin>
  void binFeatures(const Instances& instances, size_t first, size_t rows, Bin* columns) const;

  Value source_;
  std::vector<BinnedFeature> features_;
  FeatureTiler tiler_;
  bool allowsMissing_;
  bool wide_ = false;
  std::array<std::optional<size_t>, kRoles> roleOffsets_;
  size_t rowBytes_ = 0;
};

// Some consecutive binned rows. It borrows the memory.
struct Chunk {
  const Binning& binning;
  const Buffer& memory;
  size_t rows;
  uint64_t firstRow;
  size_t stride = memory.size() / binning.rowBytes();

  template <class Bin>
  const Bin* bins(size_t slot) const {
    return memory.as<Bin>() + slot * stride;
  }
  // Null if the data has no such role. There are weights whenever there are frequencies, and they include them.
  const double* operator[](Role role) const {
    const std::optional<size_t> offset = binning.roleOffset(role);
    return offset ? reinterpret_cast<const double*>(memory.data() + *offset * stride) : nullptr;
  }
};

}  // namespace blockfit::trees
