#pragma once

#include <optional>

#include "sql/input_function.h"

namespace blockfit {

// One SQL statement, from TypeScript's QuerySpec. One thread uses it at a time. It stops when `job` is cancelled.
class Query {
 public:
  Query(const Value& spec, Job& job);
  Query(const Query&) = delete;
  Query& operator=(const Query&) = delete;
  ~Query();

  // The result's columns as TypeScript's Field[], without running anything.
  Value describe();
  // Runs until the first rows are ready, and checks that they have the layout of `schema`.
  void start(const Schema& schema);
  // The next rows, or null at the end. They are valid until the next call.
  duck::Chunk fetch();
  Value::List notices() const { return inputs_.notices(); }

 private:
  // What DuckDB holds for the query, in the order of making.
  struct Session {
    std::shared_ptr<const duck::Database> database;
    duck::OwnedConnection connection;
    std::optional<Job::OnCancel> interrupt;
    duck::Owned<duck::Statement, duck::destroy_prepare> statement;
    duck::Owned<duck::Pending, duck::destroy_pending> pending;
    duck::OwnedResult result;
    duck::OwnedChunk chunk;
  };

  Session& prepare();
  void runTasks(duck::Pending pending);
  // Gives DuckDB's message if it failed.
  const char* fetchChunk();
  void findHiddenError();
  [[noreturn]] void fail(const char* message) const;

  Value spec_;
  size_t threads_;
  Job job_;
  Job::OnCancel follow_;
  QueryInputs inputs_;
  std::unique_ptr<Session> session_;
};

}  // namespace blockfit
