// Runs a kernel over a source, and merges the states that several such runs gave.
// Both give {rows, levels, notices, state}: "pass" as bytes, "mergeStates" as a value.
#include "parallel/kernel.h"
#include "parallel/levels.h"
#include "parallel/scan.h"

namespace blockfit {
namespace {

// A state, and the dictionary that each factor column's codes refer to.
struct Partial {
  std::unique_ptr<State> state;
  std::vector<std::shared_ptr<const Dictionary>> dictionaries;
};

class Merger {
 public:
  Merger(const Value& pass, const Schema& schema)
      : kernel_(Registered<KernelFactory>::find(pass["kernel"].string())(pass["params"], schema)),
        state_(kernel_->start()),
        levels_(schema.begin(), schema.end()) {}

  const Kernel& kernel() const { return *kernel_; }

  void add(Partial& later) {
    std::vector<MergedLevels::Codes> owners(levels_.size());
    CodeMaps codes(levels_.size());
    for (size_t column = 0; column < levels_.size(); ++column) {
      if (later.dictionaries[column]) owners[column] = levels_[column].merge(later.dictionaries[column]);
      codes[column] = owners[column].get();
    }
    state_->merge(*later.state, codes);
  }

  Value toValue(size_t rows, Value::List notices) {
    return Value::object({{"rows", rows},
                          {"levels", levelsToValue(levels_)},
                          {"notices", std::move(notices)},
                          {"state", state_->toValue()}});
  }

 private:
  std::unique_ptr<Kernel> kernel_;
  std::unique_ptr<State> state_;
  std::vector<MergedLevels> levels_;
};

Value runPass(const Value& args, Job& job) {
  const std::unique_ptr<Source> source = openSource(args["source"], job);
  Merger merger(args["pass"], source->schema());
  const auto visit = [&merger] {
    auto partial = std::make_shared<Partial>();
    const auto add = [&merger, partial](const Block& block) {
      if (!partial->state) {
        partial->state = merger.kernel().start();
        for (const ColumnPtr& column : block.columns) partial->dictionaries.push_back(column->dictionary);
      }
      partial->state->update(block);
    };
    return SplitVisit{add, [&merger, partial] {
                        if (partial->state) merger.add(*partial);
                      }};
  };
  Pipeline pipeline(job);
  const size_t rows = scanSplits(*source, job, pipeline, {.rowLimit = rowLimitOf(args), .visit = visit});
  return Value::bytes(toBytes(merger.toValue(rows, source->notices())));
}

Value mergeStates(const Value& args, Job& job) {
  const Schema schema = parseSchema(args["fields"]);
  Merger merger(args["pass"], schema);
  size_t rows = 0;
  Value::List notices;
  for (const Value& bytes : args["states"].list()) {
    job.throwIfCancelled();
    const Value saved = fromBytes(bytes.span<uint8_t>());
    const Value::List& levels = saved["levels"].list();
    require(levels.size() == schema.size(), "a state of the same columns");
    Partial partial{merger.kernel().restore(saved["state"])};
    for (size_t column = 0; column < schema.size(); ++column) {
      partial.dictionaries.push_back(schema[column].levels ? std::make_shared<const Dictionary>(levels[column])
                                                           : nullptr);
    }
    merger.add(partial);
    rows += saved["rows"].count();
    notices.insert(notices.end(), saved["notices"].list().begin(), saved["notices"].list().end());
  }
  return merger.toValue(rows, std::move(notices));
}

const Registered<Operation> kPass("pass", runPass);
const Registered<Operation> kMergeStates("mergeStates", mergeStates);

}  // namespace
}  // namespace blockfit
