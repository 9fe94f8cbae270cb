// The "featureSlots" step lists the slot of each stored entry of a vector, so that a fit looks them up once and not in
// every pass.
#include "features/append_step.h"
#include "linear/linear_form.h"

namespace blockfit {
namespace {

class FeatureSlots final : public AppendStep {
 public:
  FeatureSlots(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output), table_(spec) {
    require(isSlotList(outputField(0)), "a list of int32 for the slots");
    require(table_.slots() >> kCountShift == 0, "slots that leave room for a count");
  }

 private:
  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    const VectorReader vectors(inputs[0]);
    const Column& entries = inputs[0].children[3];
    Column lists(outputField(0));
    lists.offsets = entries.offsets;
    lists.length = inputs.rows;
    lists.children[0].length = entries.offset(inputs.rows);
    auto* slots = lists.children[0].values.extend<uint32_t>(lists.children[0].length);
    for (size_t row = 0; row < inputs.rows; ++row) table_.find(vectors.unchecked(row), slots + entries.offset(row));
    const auto* values = entries.children[0].data<double>();
    for (size_t entry = 0; entry < lists.children[0].length; ++entry) {
      const uint32_t count = values[entry] >= 1 && values[entry] <= 255 ? static_cast<uint32_t>(values[entry]) : 0;
      if (count == values[entry]) slots[entry] |= count << kCountShift;
    }
    added.add(std::move(lists));
  }

  SlotTable table_;
};

const Registered<StepFactory> kStep("featureSlots", makeStep<FeatureSlots>);

}  // namespace
}  // namespace blockfit
