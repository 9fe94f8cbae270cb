// The "columnRanges" kernel: the smallest and largest value of each column of numbers, logicals, dates or timestamps,
// in the column's own units. NaN is passed over. A column without values has low above high.
#include <algorithm>
#include <limits>

#include "parallel/kernel.h"

namespace blockfit {
namespace {

class RangeState final : public State {
 public:
  explicit RangeState(size_t columns)
      : low_(columns, std::numeric_limits<double>::infinity()),
        high_(columns, -std::numeric_limits<double>::infinity()) {}

  void update(const Block& block) override {
    for (size_t index = 0; index < low_.size(); ++index) {
      const Kind kind = block[index].kind;
      if (kind == Kind::kBoolean) scan<uint8_t>(block[index], index);
      if (kind == Kind::kInt8) scan<int8_t>(block[index], index);
      if (kind == Kind::kInt16) scan<int16_t>(block[index], index);
      if (kind == Kind::kInt32 || kind == Kind::kDate) scan<int32_t>(block[index], index);
      if (kind == Kind::kInt64 || kind == Kind::kTimestamp) scan<int64_t>(block[index], index);
      if (kind == Kind::kFloat32) scan<float>(block[index], index);
      if (kind == Kind::kFloat64) scan<double>(block[index], index);
    }
  }

  void merge(State& later, const CodeMaps&) override {
    const auto& other = static_cast<RangeState&>(later);
    include(other.low_, other.high_);
  }

  void include(std::span<const double> low, std::span<const double> high) {
    require(low.size() == low_.size() && high.size() == low_.size(), "a range for each column");
    for (size_t index = 0; index < low_.size(); ++index) {
      low_[index] = std::min(low_[index], low[index]);
      high_[index] = std::max(high_[index], high[index]);
    }
  }

  Value toValue() const override { return Value::object({{"low", Value::array(low_)}, {"high", Value::array(high_)}}); }

 private:
  template <class T>
  void scan(const Column& column, size_t index) {
    double low = low_[index];
    double high = high_[index];
    for (size_t row = 0; row < column.length; ++row) {
      if (!column.isValid(row)) continue;
      low = std::min(low, static_cast<double>(column.data<T>()[row]));
      high = std::max(high, static_cast<double>(column.data<T>()[row]));
    }
    low_[index] = low;
    high_[index] = high;
  }

  std::vector<double> low_;
  std::vector<double> high_;
};

class RangeKernel final : public Kernel {
 public:
  explicit RangeKernel(size_t columns) : columns_(columns) {}

  std::unique_ptr<State> start() const override { return std::make_unique<RangeState>(columns_); }
  std::unique_ptr<State> restore(const Value& saved) const override {
    auto state = std::make_unique<RangeState>(columns_);
    state->include(saved["low"].span<double>(), saved["high"].span<double>());
    return state;
  }

 private:
  size_t columns_;
};

const Registered<KernelFactory> kColumnRanges("columnRanges", [](const Value&, const Schema& schema) {
  return std::unique_ptr<Kernel>(std::make_unique<RangeKernel>(schema.size()));
});

}  // namespace
}  // namespace blockfit
