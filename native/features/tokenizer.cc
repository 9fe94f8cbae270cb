// The "tokenize" step: lower case, then Java's split at each ASCII white space, which drops only trailing empty words.
#include <limits>

#include "features/append_step.h"
#include "features/lower_case.h"

namespace blockfit {
namespace {

bool isSpace(uint8_t byte) { return (byte == ' ') | (static_cast<uint8_t>(byte - '\t') < 5); }

// Without a branch on each byte: every byte and every end is written, and only the cursors depend on the byte.
void appendWords(std::span<const uint8_t> text, Column& words) {
  size_t length = text.size();
  while (length != 0 && isSpace(text[length - 1])) --length;
  if (length == 0 && !text.empty()) return;
  size_t size = words.values.size();
  if (size + length > static_cast<size_t>(std::numeric_limits<int32_t>::max())) {
    throw Error("LIMIT_EXCEEDED", "The words of one block take more than 2 GB. Use fewer rows in a block.");
  }
  words.values.reserve(size + length);
  words.offsets.reserve((words.length + length + 2) * sizeof(int32_t));
  uint8_t* bytes = words.values.data();
  int32_t* ends = words.offsets.as<int32_t>() + 1;
  size_t count = words.length;
  for (size_t at = 0; at < length; ++at) {
    const size_t space = isSpace(text[at]) ? 1 : 0;
    bytes[size] = text[at];
    ends[count] = static_cast<int32_t>(size);
    count += space;
    size += 1 - space;
  }
  ends[count++] = static_cast<int32_t>(size);
  words.values.resize(size);
  words.offsets.resize((count + 1) * sizeof(int32_t));
  words.length = count;
}

class Tokenize final : public AppendStep {
 public:
  Tokenize(const Value& spec, const Schema& input, const Schema& output)
      : AppendStep(spec, input, output), caser_(spec["casePairs"].span<int32_t>()) {
    require(inputField(0).kind == Kind::kString && outputField(0).kind == Kind::kList, "strings in and lists out");
  }

 private:
  void compute(const Block& inputs, Block& added, SkippedRows&) const override {
    Column lists(outputField(0));
    lists.children[0].values.reserve(inputs[0].values.size());
    Buffer lowered;
    for (size_t row = 0; row < inputs.rows; ++row) {
      if (!inputs[0].isValid(row)) throw invalid(0, "a string", "null", kFillOrDrop);
      lowered.clear();
      caser_.append(inputs[0].text(row), lowered);
      appendWords(lowered.span<uint8_t>(), lists.children[0]);
      lists.pushOffset();
    }
    lists.addRows(inputs.rows);
    added.add(std::move(lists));
  }

  LowerCaser caser_;
};

const Registered<StepFactory> kStep("tokenize", makeStep<Tokenize>);

}  // namespace
}  // namespace blockfit
