// The "moments" kernel: a design's rows, summed into its cross-products.
#include "stats/moments.h"

namespace blockfit {
namespace {

template <class T>
class MomentsState final : public State {
 public:
  MomentsState(Design design, Moments<T> moments) : design_(std::move(design)), moments_(std::move(moments)) {}

  void update(const Block& block) override {
    design_.read(block, [this](const DesignRows& rows) { moments_.add(rows); });
  }
  void merge(State& later, const CodeMaps& codes) override {
    auto& theirs = static_cast<MomentsState&>(later);
    moments_.merge(theirs.moments_, design_.merge(theirs.design_, codes));
  }
  Value toValue() const override {
    return Value::object({{"design", design_.toValue()}, {"moments", moments_.toValue()}});
  }

 private:
  Design design_;
  Moments<T> moments_;
};

template <class T>
class MomentsKernel final : public Kernel {
 public:
  MomentsKernel(const Value& params, const Schema& schema)
      : spec_(params["design"], schema), layout_(params["layout"], spec_.factors.size(), spec_.values.size()) {}

  std::unique_ptr<State> start() const override {
    return std::make_unique<MomentsState<T>>(Design(spec_), Moments<T>(layout_));
  }
  std::unique_ptr<State> restore(const Value& state) const override {
    return std::make_unique<MomentsState<T>>(Design(spec_, state["design"]), Moments<T>(layout_, state["moments"]));
  }

 private:
  DesignSpec spec_;
  MomentsLayout layout_;
};

std::unique_ptr<Kernel> makeKernel(const Value& params, const Schema& schema) {
  if (params["layout"]["precise"].flag()) return std::make_unique<MomentsKernel<DoubleDouble>>(params, schema);
  return std::make_unique<MomentsKernel<double>>(params, schema);
}

const Registered<KernelFactory> kMoments("moments", makeKernel);

}  // namespace
}  // namespace blockfit
