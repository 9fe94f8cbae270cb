#include "trees/instances.h"

#include <bit>
#include <cmath>

#include "trees/random.h"

namespace blockfit::trees {

InstanceSpec::InstanceSpec(const Value& params, const Schema& schema)
    : KernelInputs(params, schema), allowsMissing_(params["allowsMissing"].flag()) {
  require(schema.size() > kFeaturesColumn && isVector(schema[kFeaturesColumn]), "labels and features");
  constexpr std::array<const char*, kRoles> kNames{"label", "weight", "frequency", "fold", "validation"};
  for (size_t role = 0; role < kRoles; ++role) {
    const Value& position = params["roles"][kNames[role]];
    if (position.isNull()) continue;
    require(position.count() < schema.size(), "a column that exists");
    columns_[role] = position.count();
  }
  require(column(Role::kLabel).has_value(), "a column of labels");
}

Instances::Instances(const InstanceSpec& spec, const Block& block)
    : spec_(spec), rows_(block.rows), vectors_(block[kFeaturesColumn]) {
  for (size_t role = 0; role < kRoles; ++role) {
    if (const auto column = spec.column(static_cast<Role>(role))) {
      numbers_[role].emplace(block[*column], spec.field(*column));
    }
  }
}

double Instances::fingerprint() const {
  constexpr size_t kMostRows = 2048;
  uint64_t hash = rows_;
  const auto add = [&hash](double number) {
    hash = randomAt(hash, std::isnan(number) ? 1 : std::bit_cast<uint64_t>(number));
  };
  for (size_t row = 0; row < rows_; row += rows_ / kMostRows + 1) {
    add((*this)[Role::kLabel][row]);
    if (!vectors_.isValid(row)) continue;
    const VectorView vector = vectors_.unchecked(row);
    for (size_t entry = 0; entry < vector.stored; ++entry) add(vector.values[entry]);
    if (!vector.dense && vector.stored != 0) add(vector.indices[0]);
  }
  return static_cast<double>(hash >> 11);
}

SplitStarts::SplitStarts(const Value& splits) {
  const std::span<const double> pairs = splits.span<double>();
  uint64_t start = 0;
  for (size_t at = 0; at + 1 < pairs.size(); at += 2) {
    starts_.emplace(pairs[at], start);
    start += static_cast<uint64_t>(pairs[at + 1]);
  }
}

// Splits that look alike share their draws, and one that has changed gets arbitrary ones. Both stay fair samples.
uint64_t SplitStarts::firstRow(const Instances& firstBlock) const {
  const double fingerprint = firstBlock.fingerprint();
  const auto found = starts_.find(fingerprint);
  return found == starts_.end() ? static_cast<uint64_t>(fingerprint) : found->second;
}

}  // namespace blockfit::trees
