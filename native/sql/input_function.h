#pragma once

// The table function blockfit_input(i), by which a query reads our sources. Its first column, "row", holds nothing.
// DuckDB asks for the first column when it wants only a count, and that one costs nothing to make.
#include <list>
#include <mutex>

#include "sql/api.h"
#include "sql/feed.h"

namespace blockfit {

void registerInputFunction(duck::Connection connection);

// One query's inputs, and its scans of them. It outlives the query's connection.
class QueryInputs {
 public:
  struct Input {
    QueryInputs* owner;
    Schema schema;
    size_t estimatedRows;
    Value::Function open;
  };
  struct Scan {
    Scan(const Input& input, std::vector<size_t> outputs);

    const Input& input;
    // For each vector of a chunk, its column of the table function.
    std::vector<size_t> outputs;
    Feed feed;
    Block block;
    size_t taken = 0;
  };

  // From TypeScript's InputSpec[]. Scans stop with `job`, and add to the progress of `reported`.
  QueryInputs(const Value& inputs, Job& job, Job& reported);

  // While this lives, SQL that this thread prepares means these inputs.
  class Binding {
   public:
    explicit Binding(QueryInputs& inputs);
    Binding(const Binding&) = delete;
    Binding& operator=(const Binding&) = delete;
    ~Binding();
  };

  Input& at(int64_t index);
  Scan& startScan(const Input& input, std::vector<size_t> outputs);

  // DuckDB passes on only a message, so the first error is kept here as it was thrown.
  void keepCurrentError();
  void rethrowKeptError() const;
  Value::List notices() const;

 private:
  Job& job_;
  Job& reported_;
  std::vector<Input> inputs_;
  mutable std::mutex mutex_;
  std::list<Scan> scans_;
  std::exception_ptr error_;
};

}  // namespace blockfit
