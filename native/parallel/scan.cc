#include "parallel/scan.h"

namespace blockfit {
namespace {

struct Reading {
  std::unique_ptr<Split> split;
  SplitVisit visit;
  size_t rows = 0;
  std::exception_ptr error;
};

}  // namespace

size_t scanSplits(Source& source, Job& job, Pipeline& pipeline, const ScanSteps& steps) {
  std::atomic<size_t> committed = 0;

  // An error waits in `reading`: it may come from a wrong guess, or from a row past the limit.
  const auto read = [&](Reading& reading, size_t maxRows) {
    reading.rows = 0;
    reading.error = nullptr;
    try {
      reading.visit = steps.visit();
      reading.split->read(maxRows, [&](const Block& block) {
        job.throwIfCancelled();
        if (pipeline.stopped()) throw Error("ABORTED", "The scan has ended.");
        reading.rows += block.rows;
        if (block.rows != 0) reading.visit.add(block);
      });
    } catch (...) {
      reading.error = std::current_exception();
    }
  };

  const auto commit = [&](Reading& reading, size_t maxRows) {
    const size_t wanted = steps.rowLimit - committed;
    const bool mayOvershoot =
        steps.rowLimit != kAllRows && maxRows > wanted && (reading.error || reading.rows >= wanted);
    if (!reading.split->confirm() || mayOvershoot) read(reading, wanted);
    if (reading.error) std::rethrow_exception(reading.error);
    reading.split->accept();
    reading.visit.commit();
    committed += reading.rows;
    job.rowsDone += reading.rows;
    if (committed == steps.rowLimit) pipeline.stop();
  };

  pipeline.run(
      [&]() -> Pipeline::Task {
        if (steps.rowLimit == 0) return nullptr;
        auto reading = std::make_shared<Reading>();
        reading->split = source.nextSplit();
        if (!reading->split) return nullptr;
        return [&, reading]() -> Pipeline::Finish {
          const size_t maxRows = steps.rowLimit - committed;
          read(*reading, maxRows);
          return [&commit, reading, maxRows] { commit(*reading, maxRows); };
        };
      },
      steps.drained);
  return committed;
}

}  // namespace blockfit
