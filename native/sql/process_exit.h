#pragma once

// process.exit() destroys DuckDB's statics without waiting for our threads. So at exit every query is stopped first,
// and its thread is put to sleep for good.
#include "parallel/job.h"

namespace blockfit {

// Call it once DuckDB has made its statics. `cleanUp` runs at exit, after the queries have stopped.
void guardProcessExit(void (*cleanUp)());

// Held around each stretch of work inside DuckDB. At exit `job` is cancelled, and the stretch is waited for.
class InsideDuckdb {
 public:
  explicit InsideDuckdb(Job& job);
  InsideDuckdb(const InsideDuckdb&) = delete;
  InsideDuckdb& operator=(const InsideDuckdb&) = delete;
  ~InsideDuckdb();

 private:
  Job& job_;
};

}  // namespace blockfit
