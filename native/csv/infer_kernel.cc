// The "inferTypes" kernel. It reads columns as strings, and keeps for each the kinds that hold every value so far.
#include <algorithm>

#include "csv/parse_value.h"
#include "csv/short_number.h"
#include "parallel/kernel.h"

namespace blockfit::csv {
namespace {

constexpr uint32_t kEveryKind = ~uint32_t{0};
constexpr uint32_t kSmallInteger =
    kindBit(Kind::kInt32) | kindBit(Kind::kInt64) | kindBit(Kind::kDecimal) | kindBit(Kind::kFloat64);

struct Evidence {
  // kEveryKind until a value is seen.
  uint32_t kinds = kEveryKind;
  // Whether some field would be missing as a number and not as text, as "" is.
  bool hasBlankText = false;
  // The most digits in a whole number, once there is one too large for 32 bits.
  size_t digits = 0;

  void add(const Evidence& other) {
    kinds &= other.kinds;
    hasBlankText |= other.hasBlankText;
    digits = std::max(digits, other.digits);
  }
};

class InferState final : public State {
 public:
  InferState(const Spelling& spelling, std::vector<Evidence> columns)
      : spelling_(spelling),
        quick_(spelling.plainNumbersArePlain() && spelling.datePattern.empty()),
        columns_(std::move(columns)) {}

  void update(const Block& block) override {
    for (size_t index = 0; index < columns_.size(); ++index) {
      const Column& column = block[index];
      Evidence& evidence = columns_[index];
      for (size_t row = 0; row < block.rows && evidence.kinds != 0; ++row) {
        if (column.isValid(row)) evidence.add(evidenceOf(column.text(row)));
      }
    }
  }

  void merge(State& later, const CodeMaps&) override {
    for (size_t index = 0; index < columns_.size(); ++index)
      columns_[index].add(static_cast<InferState&>(later).columns_[index]);
  }

  Value toValue() const override {
    Value::List columns;
    for (const Evidence& evidence : columns_) {
      Value::List kinds;
      for (uint32_t rest = evidence.kinds == kEveryKind ? 0 : evidence.kinds; rest != 0; rest &= rest - 1) {
        kinds.emplace_back(nameOf(static_cast<Kind>(std::countr_zero(rest))));
      }
      columns.push_back(Value::object({{"kinds", evidence.kinds == kEveryKind ? Value() : Value(std::move(kinds))},
                                       {"hasBlankText", evidence.hasBlankText},
                                       {"digits", evidence.digits}}));
    }
    return columns;
  }

 private:
  Evidence evidenceOf(std::string_view text) const {
    if (const ShortNumber number = readShortNumber(text); quick_ && number.valid && !number.hasLeadingZero) {
      return {number.hasPoint ? kindBit(Kind::kFloat64) : kSmallInteger};
    }
    if (spelling_.isMissingNumber(text)) return {.hasBlankText = true};
    const uint32_t kinds = spelling_.kindsHolding(text);
    const bool isLarge = (kinds & (kindBit(Kind::kDecimal) | kindBit(Kind::kInt32))) == kindBit(Kind::kDecimal);
    return {kinds, false, isLarge ? text.size() - text.find_first_not_of("+-0") : 0};
  }

  const Spelling& spelling_;
  bool quick_;
  std::vector<Evidence> columns_;
};

class InferKernel final : public Kernel {
 public:
  InferKernel(const Value& params, const Schema& schema) : spelling_(params["spelling"]), width_(schema.size()) {
    require(std::ranges::all_of(schema, [](const Field& field) { return holdsBytes(field.kind); }), "columns of text");
  }

  std::unique_ptr<State> start() const override {
    return std::make_unique<InferState>(spelling_, std::vector<Evidence>(width_));
  }

  std::unique_ptr<State> restore(const Value& state) const override {
    std::vector<Evidence> columns;
    for (const Value& column : state.list()) {
      Evidence& evidence =
          columns.emplace_back(Evidence{kEveryKind, column["hasBlankText"].boolean(), column["digits"].count()});
      if (column["kinds"].isNull()) continue;
      evidence.kinds = 0;
      for (const Value& kind : column["kinds"].list()) evidence.kinds |= kindBit(kindNamed(kind.string()));
    }
    require(columns.size() == width_, "evidence for each column");
    return std::make_unique<InferState>(spelling_, std::move(columns));
  }

 private:
  Spelling spelling_;
  size_t width_;
};

const Registered<KernelFactory> kInferTypes("inferTypes", [](const Value& params, const Schema& schema) {
  return std::unique_ptr<Kernel>(std::make_unique<InferKernel>(params, schema));
});

}  // namespace
}  // namespace blockfit::csv
