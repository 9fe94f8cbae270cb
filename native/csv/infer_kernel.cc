// The "inferTypes" kernel. It reads columns as strings, and keeps for each the kinds that hold every value so far.
#include <algorithm>

#include "block/utf8.h"
#include "csv/parse_value.h"
#include "csv/short_number.h"
#include "parallel/kernel.h"

namespace blockfit::csv {
namespace {

// After this many, a column is plainly text.
constexpr size_t kEnoughWords = 50;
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
  // Among the values that were looked at: those that fit some kind, those that fit none, and the first of these.
  size_t values = 0;
  size_t words = 0;
  std::string firstWord;

  void add(const Evidence& other) {
    kinds &= other.kinds;
    hasBlankText |= other.hasBlankText;
    digits = std::max(digits, other.digits);
    if (words == 0) firstWord = other.firstWord;
    values += other.values;
    words += other.words;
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
      for (size_t row = 0; row < block.rows && evidence.words < kEnoughWords; ++row) {
        if (column.isValid(row)) examine(column.text(row), evidence);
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
                                       {"digits", evidence.digits},
                                       {"values", evidence.values},
                                       {"words", evidence.words},
                                       {"firstWord", evidence.firstWord}}));
    }
    return columns;
  }

 private:
  void examine(std::string_view text, Evidence& evidence) const {
    uint32_t kinds = 0;
    if (const ShortNumber number = readShortNumber(text, spelling_.decimalPoint);
        quick_ && number.valid && !number.hasLeadingZero) {
      kinds = number.hasPoint ? kindBit(Kind::kFloat64) : kSmallInteger;
    } else if (spelling_.isMissingNumber(text)) {
      evidence.hasBlankText = true;
      return;
    } else {
      kinds = spelling_.kindsHolding(text);
    }
    if ((kinds & (kindBit(Kind::kDecimal) | kindBit(Kind::kInt32))) == kindBit(Kind::kDecimal)) {
      evidence.digits = std::max(evidence.digits, text.size() - text.find_first_not_of("+-0"));
    }
    evidence.kinds &= kinds;
    evidence.values += kinds != 0;
    if (kinds == 0 && evidence.words++ == 0) evidence.firstWord = repairUtf8(text.substr(0, 100));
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
      Evidence& evidence = columns.emplace_back(Evidence{kEveryKind, column["hasBlankText"].boolean(),
                                                         column["digits"].count(), column["values"].count(),
                                                         column["words"].count(), column["firstWord"].string()});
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
