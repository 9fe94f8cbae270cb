// The rows that trees learn from, as they come from a plan (`InstanceSpec` in bindings/learners/trees/binned-data.ts).
#pragma once

#include <array>
#include <optional>
#include <unordered_map>

#include "features/number_column.h"
#include "features/plain_kernel.h"
#include "features/vector_column.h"

namespace blockfit::trees {

constexpr size_t kFeaturesColumn = 1;

// The numbers that a row has beside its features. All but the label are optional.
enum class Role : uint8_t { kLabel, kWeight, kFrequency, kFold, kValidation };
constexpr size_t kRoles = 5;

class InstanceSpec : public KernelInputs {
 public:
  InstanceSpec(const Value& params, const Schema& schema);

  std::optional<size_t> column(Role role) const { return columns_[static_cast<size_t>(role)]; }
  // Whether a feature may be NaN, meaning missing, or infinite.
  bool allowsMissing() const { return allowsMissing_; }

 private:
  std::array<std::optional<size_t>, kRoles> columns_;
  bool allowsMissing_;
};

// Borrows the spec and the block.
class Instances {
 public:
  Instances(const InstanceSpec& spec, const Block& block);

  const InstanceSpec& spec() const { return spec_; }
  size_t rows() const { return rows_; }
  const VectorReader& vectors() const { return vectors_; }
  bool has(Role role) const { return numbers_[static_cast<size_t>(role)].has_value(); }
  const NumberReader& operator[](Role role) const { return *numbers_[static_cast<size_t>(role)]; }

  double frequency(size_t row) const { return has(Role::kFrequency) ? (*this)[Role::kFrequency][row] : 1; }
  // The frequency is a factor of it.
  double weight(size_t row) const { return frequency(row) * (has(Role::kWeight) ? (*this)[Role::kWeight][row] : 1); }
  bool validates(size_t row) const { return has(Role::kValidation) && (*this)[Role::kValidation][row] != 0; }

  // A hash of the block, below 2^53.
  double fingerprint() const;

 private:
  const InstanceSpec& spec_;
  size_t rows_;
  VectorReader vectors_;
  std::array<std::optional<NumberReader>, kRoles> numbers_;
};

// Random draws go by a row's number in the whole data, which a kernel is not told. So the first pass notes each
// split's length and the fingerprint of its first block, and later passes recognise splits by that.
class SplitStarts {
 public:
  // Pairs of fingerprint and length, in order.
  explicit SplitStarts(const Value& splits);

  uint64_t firstRow(const Instances& firstBlock) const;

 private:
  std::unordered_map<double, uint64_t> starts_;
};

// Numbers the blocks of one split.
class RowCounter {
 public:
  // The number of the block's first row.
  uint64_t advance(const SplitStarts& starts, const Instances& block) {
    const uint64_t first = next_ ? *next_ : starts.firstRow(block);
    next_ = first + block.rows();
    return first;
  }

 private:
  std::optional<uint64_t> next_;
};

}  // namespace blockfit::trees
