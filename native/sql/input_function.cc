#include "sql/input_function.h"

#include <algorithm>
#include <set>

#include "sql/types.h"
#include "sql/vectors.h"

namespace blockfit {
namespace {

using Input = QueryInputs::Input;
using Scan = QueryInputs::Scan;

constexpr const char* kInputFailed = "An input failed.";

thread_local QueryInputs* boundInputs = nullptr;

bool isData(const Input& input, size_t output) { return output >= 1 && output <= input.schema.size(); }

std::function<Value()> opener(const Input& input, const std::vector<size_t>& outputs) {
  Value::List columns;
  for (const size_t output : outputs) {
    if (isData(input, output)) columns.emplace_back(output - 1);
  }
  return [&input, wanted = Value(std::move(columns))] { return input.open(wanted); };
}

void bindInput(duck::BindInfo info) {
  try {
    require(boundInputs != nullptr, "a query to be prepared by the thread that runs it");
    const duck::Owned<duck::Scalar, duck::destroy_value> index(duck::bind_get_parameter(info, 0));
    Input& input = boundInputs->at(duck::get_int64(index.get()));
    const duck::OwnedType nothing(duck::create_logical_type(duck::TypeId::kBoolean));
    duck::bind_add_result_column(info, "row", nothing.get());
    // SQL has no table without columns.
    if (input.schema.empty()) duck::bind_add_result_column(info, "c0", nothing.get());
    for (size_t column = 0; column < input.schema.size(); ++column) {
      duck::bind_add_result_column(info, concat("c", column).c_str(), toDuckType(input.schema[column]).get());
    }
    duck::bind_set_cardinality(info, input.estimatedRows, false);
    duck::bind_set_bind_data(info, &input, nullptr);
  } catch (const std::exception& error) {
    duck::bind_set_error(info, error.what());
  }
}

// DuckDB scans with one thread unless told otherwise, and that is what keeps the rows in order.
void startScan(duck::InitInfo info) {
  const auto& input = *static_cast<Input*>(duck::init_get_bind_data(info));
  try {
    std::vector<size_t> outputs(duck::init_get_column_count(info));
    for (size_t at = 0; at < outputs.size(); ++at) outputs[at] = duck::init_get_column_index(info, at);
    Scan& scan = input.owner->startScan(input, std::move(outputs));
    duck::init_set_init_data(info, &scan, [](void* ended) { static_cast<Scan*>(ended)->feed.stop(); });
  } catch (...) {
    input.owner->keepCurrentError();
    duck::init_set_error(info, kInputFailed);
  }
}

size_t fillChunk(Scan& scan, duck::Chunk chunk) {
  if (scan.taken == scan.block.rows) {
    scan.block = scan.feed.next().value_or(Block());
    scan.taken = 0;
  }
  const RowRange rows{scan.taken, std::min(duck::kChunkRows, scan.block.rows - scan.taken)};
  size_t column = 0;
  for (size_t at = 0; rows.count != 0 && at < scan.outputs.size(); ++at) {
    duck::Vector vector = duck::data_chunk_get_vector(chunk, at);
    if (isData(scan.input, scan.outputs[at])) {
      const Field& field = scan.input.schema[scan.outputs[at] - 1];
      require(column < scan.block.columns.size() && scan.block[column].kind == field.kind, "the columns it asked for");
      writeVector(scan.block[column++], field, rows, vector);
    } else {
      writeMissing(vector, rows.count);
    }
  }
  scan.taken += rows.count;
  return rows.count;
}

void scanInput(duck::ScanInfo info, duck::Chunk chunk) {
  auto& scan = *static_cast<Scan*>(duck::function_get_init_data(info));
  try {
    duck::data_chunk_set_size(chunk, fillChunk(scan, chunk));
  } catch (...) {
    scan.input.owner->keepCurrentError();
    duck::function_set_error(info, kInputFailed);
  }
}

}  // namespace

void registerInputFunction(duck::Connection connection) {
  const duck::Owned<duck::TableFunction, duck::destroy_table_function> function(duck::create_table_function());
  duck::table_function_set_name(function.get(), "blockfit_input");
  duck::table_function_add_parameter(function.get(),
                                     duck::OwnedType(duck::create_logical_type(duck::TypeId::kBigint)).get());
  duck::table_function_set_bind(function.get(), bindInput);
  duck::table_function_set_init(function.get(), startScan);
  duck::table_function_set_function(function.get(), scanInput);
  duck::table_function_supports_projection_pushdown(function.get(), true);
  require(duck::register_table_function(connection, function.get()) == duck::Status::kSuccess,
          "DuckDB to take a table function");
}

QueryInputs::Scan::Scan(const Input& input, std::vector<size_t> outputs)
    : input(input),
      outputs(std::move(outputs)),
      feed(opener(input, this->outputs), input.owner->job_, input.owner->reported_) {}

QueryInputs::Binding::Binding(QueryInputs& inputs) { boundInputs = &inputs; }
QueryInputs::Binding::~Binding() { boundInputs = nullptr; }

QueryInputs::QueryInputs(const Value& inputs, Job& job, Job& reported) : job_(job), reported_(reported) {
  for (const Value& input : inputs.list()) {
    inputs_.push_back({this, parseSchema(input["fields"]), input["rows"].count(), input["open"].callable()});
  }
}

Input& QueryInputs::at(int64_t index) {
  require(index >= 0 && static_cast<size_t>(index) < inputs_.size(), "a query to read only inputs that it has");
  return inputs_[static_cast<size_t>(index)];
}

Scan& QueryInputs::startScan(const Input& input, std::vector<size_t> outputs) {
  const std::lock_guard lock(mutex_);
  return scans_.emplace_back(input, std::move(outputs));
}

void QueryInputs::keepCurrentError() {
  const std::lock_guard lock(mutex_);
  if (!error_) error_ = std::current_exception();
}

void QueryInputs::rethrowKeptError() const {
  const std::lock_guard lock(mutex_);
  if (error_) std::rethrow_exception(error_);
}

// A column that was read twice is reported once.
Value::List QueryInputs::notices() const {
  const std::lock_guard lock(mutex_);
  Value::List notices;
  std::set<std::pair<const Input*, std::string>> reported;
  for (const Scan& scan : scans_) {
    const auto earlier = reported;
    for (const Value& notice : scan.feed.notices()) {
      const std::pair key{&scan.input, notice["column"].string()};
      if (!earlier.contains(key)) notices.push_back(notice);
      reported.insert(key);
    }
  }
  return notices;
}

}  // namespace blockfit
