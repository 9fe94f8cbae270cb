#pragma once

#include <functional>

#include "parallel/pipeline.h"
#include "parallel/sink.h"
#include "parallel/source.h"

namespace blockfit {

// What to do with one read of one split: `add` sees its blocks, on any thread; `commit` runs in split order, and only
// if that read stands.
struct SplitVisit {
  BlockConsumer add;
  std::function<void()> commit;
};

struct ScanSteps {
  size_t rowLimit = kAllRows;
  std::function<SplitVisit()> visit;
  // Runs after the last commit.
  std::function<void()> drained;
};

// Reads a source's splits in parallel, and gives the number of rows. A split that guessed its start wrongly, or that
// passes the row limit, is read again before it is committed.
size_t scanSplits(Source& source, Job& job, Pipeline& pipeline, const ScanSteps& steps);

// Sends a source's rows to a sink. Gives {rows, levels, notices, result}, the last being the sink's.
Value writeRows(Source& source, Sink& sink, Job& job, size_t rowLimit = kAllRows);

// An operation's optional `rowLimit` argument.
inline size_t rowLimitOf(const Value& args) { return args["rowLimit"].isNull() ? kAllRows : args["rowLimit"].count(); }

}  // namespace blockfit
