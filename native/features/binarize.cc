// The "binarize" step gives 1 for a number above the threshold and 0 for any other, alone or inside a vector.
#include "features/append_step.h"
#include "features/number_column.h"
#include "features/vector_column.h"

namespace blockfit {
namespace {

class Binarize final : public AppendStep {
 public:
  Binarize(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output), threshold_(spec["threshold"].number()) {}

 private:
  void pushOnes(const VectorView& vector, VectorWriter& out) const {
    if (threshold_ >= 0) {
      for (size_t entry = 0; entry < vector.stored; ++entry) {
        if (vector.values[entry] > threshold_) out.push(vector.index(entry), 1);
      }
      return;
    }
    // The zeros that are not stored pass too. So does NaN here, as in Spark.
    for (size_t index = 0, entry = 0; index < vector.size; ++index) {
      const bool stored = entry < vector.stored && vector.index(entry) == index;
      if (!(stored && vector.values[entry++] <= threshold_)) out.push(index, 1);
    }
  }

  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    if (!isVector(inputField(0))) {
      const NumberReader numbers(inputs[0], inputField(0));
      std::vector<double> flags(inputs.rows);
      for (size_t row = 0; row < inputs.rows; ++row) flags[row] = numbers[row] > threshold_ ? 1 : 0;
      return added.add(numberColumn(flags));
    }
    const VectorReader vectors(inputs[0]);
    VectorWriter flags(outputField(0));
    for (size_t row = 0; row < inputs.rows; ++row) {
      if (!vectors.isValid(row)) throw invalid(0, "a vector", "null", kFillOrDrop);
      const VectorView vector = vectors[row];
      pushOnes(vector, flags);
      flags.endCompressed(vector.size);
    }
    added.add(flags.finish());
  }

  double threshold_;
};

const Registered<StepFactory> kStep("binarize", makeStep<Binarize>);

}  // namespace
}  // namespace blockfit
