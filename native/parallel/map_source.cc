// The "map" source, which runs a step on each block of its input, and the step that picks columns.
#include "parallel/source.h"

namespace blockfit {
namespace {

class MapSplit final : public Split {
 public:
  MapSplit(std::unique_ptr<Split> input, const Step& step, const Schema& schema)
      : input_(std::move(input)), step_(step), schema_(schema) {}

  void read(size_t maxRows, const BlockConsumer& consume) override {
    const Step::Function apply = step_.start();
    size_t left = maxRows;
    input_->read(step_.dropsRows() ? kAllRows : maxRows, [&](const Block& input) {
      if (left == 0) return;
      const Block output = apply(input);
      require(output.columns.size() == schema_.size(), "a column from the step for each field");
      for (size_t index = 0; index < schema_.size(); ++index) {
        require(output[index].kind == schema_[index].kind && output[index].length == output.rows,
                "columns of the types that the step promised");
      }
      const size_t rows = std::min(left, output.rows);
      left -= rows;
      consume(slice(output, schema_, 0, rows));
    });
  }
  bool confirm() override { return input_->confirm(); }
  void accept() override { input_->accept(); }

 private:
  std::unique_ptr<Split> input_;
  const Step& step_;
  const Schema& schema_;
};

class MapSource final : public Source {
 public:
  MapSource(const Value& spec, Job& job)
      : input_(openSource(spec["input"], job)),
        schema_(parseSchema(spec["fields"])),
        step_(Registered<StepFactory>::find(spec["step"]["kind"].string())(spec["step"], input_->schema(), schema_)) {}

  const Schema& schema() const override { return schema_; }
  Value::List notices() const override { return input_->notices(); }

  std::unique_ptr<Split> nextSplit() override {
    std::unique_ptr<Split> split = input_->nextSplit();
    return split ? std::make_unique<MapSplit>(std::move(split), *step_, schema_) : nullptr;
  }

 private:
  std::unique_ptr<Source> input_;
  Schema schema_;
  std::unique_ptr<Step> step_;
};

class SelectStep final : public Step {
 public:
  SelectStep(const Value& spec, const Schema& input) {
    for (const Value& index : spec["columns"].list()) {
      require(index.count() < input.size(), "a column that exists");
      indices_.push_back(index.count());
    }
  }

  Function start() const override {
    return [this](const Block& input) {
      Block output{input.rows};
      for (const size_t index : indices_) output.columns.push_back(input.columns[index]);
      return output;
    };
  }

 private:
  std::vector<size_t> indices_;
};

const Registered<SourceFactory> kMap("map", [](const Value& spec, Job& job) -> std::unique_ptr<Source> {
  return std::make_unique<MapSource>(spec, job);
});
const Registered<StepFactory> kSelect("select", [](const Value& spec, const Schema& input, const Schema&) {
  return std::unique_ptr<Step>(std::make_unique<SelectStep>(spec, input));
});

}  // namespace
}  // namespace blockfit
