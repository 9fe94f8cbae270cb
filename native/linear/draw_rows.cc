// The "drawRows" step reads label and features, and adds a weight: 1 for about `fraction` of the rows, else 0.
// A draw is a hash of `seed`, the row's place in its block and its values. So it is the same on any thread or machine,
// and blocks do not repeat each other's pattern.
#include <bit>

#include "features/append_step.h"
#include "features/number_column.h"
#include "features/vector_column.h"
#include "trees/random.h"

namespace blockfit {
namespace {

class DrawRows final : public AppendStep {
 public:
  DrawRows(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output),
        seed_(trees::scramble(std::bit_cast<uint64_t>(spec["seed"].number()))),
        fraction_(spec["fraction"].number()) {}

 private:
  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    const NumberReader labels(inputs[0], inputField(0));
    const VectorReader vectors(inputs[1]);
    std::vector<double> weights(inputs.rows);
    for (size_t row = 0; row < inputs.rows; ++row) {
      if (!vectors.isValid(row)) throw invalid(1, "a vector", "null", kFillOrDrop);
      const VectorView vector = vectors[row];
      double sum = labels[row];
      for (size_t entry = 0; entry < vector.stored; ++entry) sum += vector.values[entry];
      const uint64_t bits = trees::randomAt(trees::randomAt(seed_, row), std::bit_cast<uint64_t>(sum));
      weights[row] = trees::toUnit(bits) < fraction_ ? 1 : 0;
    }
    added.add(numberColumn(weights));
  }

  uint64_t seed_;
  double fraction_;
};

const Registered<StepFactory> kStep("drawRows", makeStep<DrawRows>);

}  // namespace
}  // namespace blockfit
