#include "sql/query.h"

#include <thread>

#include "sql/database.h"
#include "sql/process_exit.h"
#include "sql/query_error.h"
#include "sql/types.h"

namespace blockfit {
namespace {

void checkLayout(duck::Result* result, const Schema& schema) {
  // SQL has no result without columns, so any will do for none.
  require(schema.empty() || duck::column_count(result) == schema.size(), "a query to give a column for each field");
  for (size_t index = 0; index < schema.size(); ++index) {
    const duck::OwnedType type(duck::column_logical_type(result, index));
    if (hasLayoutOf(type.get(), schema[index])) continue;
    throwInternal(concat("the query's column ", index, " (", quote(schema[index].name),
                         ") to have exactly the planned ", nameOf(schema[index].kind), " type, not a type like ",
                         describeDuckType(type.get())["kind"].string()));
  }
}

}  // namespace

Query::Query(const Value& spec, Job& job)
    : spec_(spec),
      threads_(spec["database"]["threads"].count()),
      job_(job.threads()),
      follow_(job, [this] { job_.cancel(); }),
      inputs_(spec["inputs"], job_, job) {}

// Closing the connection waits for DuckDB's threads, which may be waiting for an input; so everything stops first.
Query::~Query() {
  job_.cancel();
  const InsideDuckdb inside(job_);
  session_.reset();
}

void Query::fail(const char* message) const {
  job_.throwIfCancelled();
  inputs_.rethrowKeptError();
  throw toQueryError(message != nullptr ? message : "it gave no reason");
}

Query::Session& Query::prepare() {
  const std::string& sql = spec_["sql"].string();
  require(sql.find('\0') == std::string::npos, "SQL without a zero byte");
  duck::loadLibrary(spec_["database"]["library"].string());
  session_ = std::make_unique<Session>();
  Session& session = *session_;
  session.database = leaseDatabase(spec_["database"], threads_);
  require(duck::connect(*session.database, session.connection.address()) == duck::Status::kSuccess, "a connection");
  session.interrupt.emplace(job_, [connection = session.connection.get()] { duck::interrupt(connection); });
  if (duck::prepare(session.connection.get(), sql.c_str(), session.statement.address()) != duck::Status::kSuccess) {
    fail(duck::prepare_error(session.statement.get()));
  }
  if (spec_["database"]["sealed"].flag() &&
      duck::prepared_statement_type(session.statement.get()) != duck::StatementKind::kSelect) {
    throw Error("UNSUPPORTED", "This SQL may only read its inputs: wanted a query, found a command.");
  }
  return session;
}

Value Query::describe() {
  const InsideDuckdb inside(job_);
  const QueryInputs::Binding binding(inputs_);
  duck::Statement statement = prepare().statement.get();
  Value::List fields;
  for (duck::Index index = 0; index < duck::prepared_statement_column_count(statement); ++index) {
    const duck::OwnedType type(duck::prepared_statement_column_logical_type(statement, index));
    fields.push_back(Value::object({{"name", duck::takeString(duck::prepared_statement_column_name(statement, index))},
                                    {"type", describeDuckType(type.get())}}));
  }
  return fields;
}

// DuckDB's own loop would spin while its other threads have all the tasks, and take a core from our readers.
void Query::runTasks(duck::Pending pending) {
  constexpr std::chrono::microseconds kShortestNap{20};
  constexpr std::chrono::microseconds kLongestNap{500};
  for (auto nap = kShortestNap;;) {
    // Starting a query clears an interrupt that came just before.
    if (job_.cancelled()) duck::interrupt(session_->connection.get());
    const duck::Progress progress = duck::pending_execute_task(pending);
    if (progress == duck::Progress::kReady) return;
    if (progress == duck::Progress::kError) fail(duck::pending_error(pending));
    if (progress == duck::Progress::kNoTasks) std::this_thread::sleep_for(nap);
    nap = progress == duck::Progress::kNoTasks ? std::min(nap * 5 / 4, kLongestNap) : kShortestNap;
  }
}

void Query::start(const Schema& schema) {
  const InsideDuckdb inside(job_);
  const QueryInputs::Binding binding(inputs_);
  Session& session = prepare();
  if (duck::pending_prepared_streaming(session.statement.get(), session.pending.address()) != duck::Status::kSuccess) {
    fail(duck::pending_error(session.pending.get()));
  }
  runTasks(session.pending.get());
  if (duck::execute_pending(session.pending.get(), session.result.address()) != duck::Status::kSuccess) {
    fail(duck::result_error(session.result.address()));
  }
  checkLayout(session.result.address(), schema);
}

const char* Query::fetchChunk() {
  const InsideDuckdb inside(job_);
  job_.throwIfCancelled();
  session_->chunk = duck::OwnedChunk(duck::fetch_chunk(session_->result.get()));
  return session_->chunk.get() == nullptr ? duck::result_error(session_->result.address()) : nullptr;
}

// When one of DuckDB's threads fails while rows stream, it interrupts the others, and now and then that interrupt is
// reported in place of the error. On one thread that cannot happen, so the query runs again to meet its error.
void Query::findHiddenError() {
  job_.throwIfCancelled();
  inputs_.rethrowKeptError();
  Query again(spec_, job_);
  again.threads_ = 1;
  again.start({});
  const char* message = nullptr;
  do {
    message = again.fetchChunk();
  } while (again.session_->chunk.get() != nullptr);
  if (message != nullptr) again.fail(message);
}

duck::Chunk Query::fetch() {
  const char* message = fetchChunk();
  if (message == nullptr) return session_->chunk.get();
  if (std::string_view(message).starts_with("INTERRUPT")) findHiddenError();
  fail(message);
}

}  // namespace blockfit
