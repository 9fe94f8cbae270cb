// The "hashingTF" step: a list of terms becomes a sparse vector of counts, each term at its hash modulo the size.
#include <algorithm>
#include <cmath>

#include "features/append_step.h"
#include "features/vector_column.h"
#include "hashing/murmur3.h"

namespace blockfit {
namespace {

constexpr uint32_t kSeed = 42;

template <class Number>
int32_t hashNumber(Number number) {
  if constexpr (std::is_floating_point_v<Number>) {
    if (std::isnan(number)) number = std::numeric_limits<Number>::quiet_NaN();
  }
  return murmur3({reinterpret_cast<const char*>(&number), sizeof number}, kSeed);
}

// Most documents are short. Counting how many indices precede each has no branch to mispredict, and vectorises.
void sortIndices(std::span<int32_t> indices, std::vector<int32_t>& sorted) {
  constexpr size_t kLongestRanked = 96;
  if (indices.size() > kLongestRanked) {
    sorted.assign(indices.begin(), indices.end());
    std::ranges::sort(sorted);
    return;
  }
  sorted.assign(indices.size(), -1);
  for (const int32_t index : indices) {
    int32_t rank = 0;
    for (const int32_t other : indices) rank += other < index ? 1 : 0;
    sorted[static_cast<size_t>(rank)] = index;
  }
  // Equal indices share a rank, and leave gaps after it.
  for (size_t at = 1; at < sorted.size(); ++at) sorted[at] = std::max(sorted[at], sorted[at - 1]);
}

class HashingTf final : public AppendStep {
 public:
  HashingTf(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output),
        size_(static_cast<int32_t>(spec["numFeatures"].count())),
        binary_(spec["binary"].flag()),
        tail_(spec["legacyHash"].flag() ? Murmur3Tail::kWordPerByte : Murmur3Tail::kStandard) {
    require(size_ > 0 && inputField(0).kind == Kind::kList, "a list column and a positive size");
  }

 private:
  int32_t hash(const Column& terms, size_t at) const {
    if (!terms.isValid(at)) return kSeed;
    switch (terms.kind) {
      case Kind::kString:
        return murmur3(terms.text(at), kSeed, tail_);
      case Kind::kBoolean:
      case Kind::kInt8:
        return hashNumber(int32_t{terms.data<int8_t>()[at]});
      case Kind::kInt16:
        return hashNumber(int32_t{terms.data<int16_t>()[at]});
      case Kind::kInt32:
        return hashNumber(terms.data<int32_t>()[at]);
      case Kind::kInt64:
        return hashNumber(terms.data<int64_t>()[at]);
      case Kind::kFloat32:
        return hashNumber(terms.data<float>()[at]);
      case Kind::kFloat64:
        return hashNumber(terms.data<double>()[at]);
      default:
        throwInternal("terms that are strings, numbers or booleans");
    }
  }

  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    const Column& lists = inputs[0];
    const Column& terms = lists.children[0];
    VectorWriter vectors(outputField(0), terms.length);
    std::vector<int32_t> indices;
    std::vector<int32_t> sorted;
    for (size_t row = 0; row < inputs.rows; ++row) {
      if (!lists.isValid(row)) throw invalid(0, "an array of terms", "null", kFillOrDrop);
      indices.clear();
      for (size_t at = lists.offset(row); at < lists.offset(row + 1); ++at) {
        const int32_t remainder = hash(terms, at) % size_;
        indices.push_back(remainder < 0 ? remainder + size_ : remainder);
      }
      sortIndices(indices, sorted);
      for (size_t at = 0; at < sorted.size();) {
        const size_t first = at;
        while (at < sorted.size() && sorted[at] == sorted[first]) ++at;
        vectors.push(static_cast<size_t>(sorted[first]), binary_ ? 1 : static_cast<double>(at - first));
      }
      vectors.endSparse(static_cast<size_t>(size_));
    }
    added.add(vectors.finish());
  }

  int32_t size_;
  bool binary_;
  Murmur3Tail tail_;
};

const Registered<StepFactory> kStep("hashingTF", makeStep<HashingTf>);

}  // namespace
}  // namespace blockfit
