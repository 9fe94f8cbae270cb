#pragma once

// The part of DuckDB's C API (version 1.5) that we call. The library is opened at run time, on first use.
#include <cstdint>
#include <string>
#include <utility>

namespace blockfit::duck {

using Index = uint64_t;

// Each of these is a pointer to something that only DuckDB sees.
using Config = struct ConfigTag*;
using Database = struct DatabaseTag*;
using Connection = struct ConnectionTag*;
using Statement = struct StatementTag*;
using Pending = struct PendingTag*;
using Chunk = struct ChunkTag*;
using Vector = struct VectorTag*;
using Type = struct TypeTag*;
using Scalar = struct ScalarTag*;
using TableFunction = struct TableFunctionTag*;
using BindInfo = struct BindInfoTag*;
using InitInfo = struct InitInfoTag*;
using ScanInfo = struct ScanInfoTag*;

enum class Status : int { kSuccess, kError };
enum class Progress : int { kReady, kNotReady, kError, kNoTasks };
enum class StatementKind : int { kSelect = 1 };

enum class TypeId : int {
  kBoolean = 1,
  kTinyint = 2,
  kSmallint = 3,
  kInteger = 4,
  kBigint = 5,
  kUnsignedTinyint = 6,
  kUnsignedSmallint = 7,
  kUnsignedInteger = 8,
  kUnsignedBigint = 9,
  kFloat = 10,
  kDouble = 11,
  kTimestamp = 12,
  kDate = 13,
  kHugeint = 16,
  kVarchar = 17,
  kBlob = 18,
  kDecimal = 19,
  kTimestampSeconds = 20,
  kTimestampMillis = 21,
  kTimestampNanos = 22,
  kList = 24,
  kStruct = 25,
  kMap = 26,
  kTimestampWithZone = 31,
  kNull = 36,
};

struct Result {
  Index unusedCounts[3];
  void* unusedPointers[2];
  void* internal;
};

// A text of up to kLongestInline bytes follows its length, padded with zeros; a longer one is pointed at.
struct Text {
  static constexpr uint32_t kLongestInline = 12;
  uint32_t length;
  char prefix[4];
  const char* pointer;
};

struct ListEntry {
  uint64_t offset;
  uint64_t length;
};

// The most rows in a chunk.
constexpr size_t kChunkRows = 2048;

// clang-format off
#define BLOCKFIT_DUCKDB_FUNCTIONS(F) \
  F(void, free, void*) \
  F(Status, create_config, Config*) \
  F(Status, set_config, Config, const char*, const char*) \
  F(void, destroy_config, Config*) \
  F(Status, open_ext, const char*, Database*, Config, char**) \
  F(void, close, Database*) \
  F(Status, connect, Database, Connection*) \
  F(void, disconnect, Connection*) \
  F(void, interrupt, Connection) \
  F(Status, query, Connection, const char*, Result*) \
  F(Status, prepare, Connection, const char*, Statement*) \
  F(const char*, prepare_error, Statement) \
  F(void, destroy_prepare, Statement*) \
  F(StatementKind, prepared_statement_type, Statement) \
  F(Index, prepared_statement_column_count, Statement) \
  F(const char*, prepared_statement_column_name, Statement, Index) \
  F(Type, prepared_statement_column_logical_type, Statement, Index) \
  F(Status, pending_prepared_streaming, Statement, Pending*) \
  F(Progress, pending_execute_task, Pending) \
  F(const char*, pending_error, Pending) \
  F(Status, execute_pending, Pending, Result*) \
  F(void, destroy_pending, Pending*) \
  F(const char*, result_error, Result*) \
  F(Index, column_count, Result*) \
  F(Type, column_logical_type, Result*, Index) \
  F(void, destroy_result, Result*) \
  F(Chunk, fetch_chunk, Result) \
  F(void, destroy_data_chunk, Chunk*) \
  F(Index, data_chunk_get_size, Chunk) \
  F(void, data_chunk_set_size, Chunk, Index) \
  F(Vector, data_chunk_get_vector, Chunk, Index) \
  F(void*, vector_get_data, Vector) \
  F(uint64_t*, vector_get_validity, Vector) \
  F(void, vector_ensure_validity_writable, Vector) \
  F(void, unsafe_vector_assign_string_element_len, Vector, Index, const char*, Index) \
  F(Vector, list_vector_get_child, Vector) \
  F(Status, list_vector_reserve, Vector, Index) \
  F(Status, list_vector_set_size, Vector, Index) \
  F(Vector, struct_vector_get_child, Vector, Index) \
  F(Type, create_logical_type, TypeId) \
  F(Type, create_decimal_type, uint8_t, uint8_t) \
  F(Type, create_list_type, Type) \
  F(Type, create_map_type, Type, Type) \
  F(Type, create_struct_type, Type*, const char**, Index) \
  F(void, destroy_logical_type, Type*) \
  F(TypeId, get_type_id, Type) \
  F(uint8_t, decimal_width, Type) \
  F(uint8_t, decimal_scale, Type) \
  F(Type, list_type_child_type, Type) \
  F(Type, map_type_key_type, Type) \
  F(Type, map_type_value_type, Type) \
  F(Index, struct_type_child_count, Type) \
  F(char*, struct_type_child_name, Type, Index) \
  F(Type, struct_type_child_type, Type, Index) \
  F(int64_t, get_int64, Scalar) \
  F(void, destroy_value, Scalar*) \
  F(TableFunction, create_table_function, void) \
  F(void, destroy_table_function, TableFunction*) \
  F(void, table_function_set_name, TableFunction, const char*) \
  F(void, table_function_add_parameter, TableFunction, Type) \
  F(void, table_function_set_bind, TableFunction, void (*)(BindInfo)) \
  F(void, table_function_set_init, TableFunction, void (*)(InitInfo)) \
  F(void, table_function_set_function, TableFunction, void (*)(ScanInfo, Chunk)) \
  F(void, table_function_supports_projection_pushdown, TableFunction, bool) \
  F(Status, register_table_function, Connection, TableFunction) \
  F(Scalar, bind_get_parameter, BindInfo, Index) \
  F(void, bind_add_result_column, BindInfo, const char*, Type) \
  F(void, bind_set_bind_data, BindInfo, void*, void (*)(void*)) \
  F(void, bind_set_cardinality, BindInfo, Index, bool) \
  F(void, bind_set_error, BindInfo, const char*) \
  F(void*, init_get_bind_data, InitInfo) \
  F(Index, init_get_column_count, InitInfo) \
  F(Index, init_get_column_index, InitInfo, Index) \
  F(void, init_set_init_data, InitInfo, void*, void (*)(void*)) \
  F(void, init_set_error, InitInfo, const char*) \
  F(void*, function_get_init_data, ScanInfo) \
  F(void, function_set_error, ScanInfo, const char*)
// clang-format on

// Each is DuckDB's function of that name with "duckdb_" in front, and is null until loadLibrary() returns.
#define BLOCKFIT_DECLARE(Returned, name, ...) inline Returned (*name)(__VA_ARGS__) = nullptr;
BLOCKFIT_DUCKDB_FUNCTIONS(BLOCKFIT_DECLARE)
#undef BLOCKFIT_DECLARE

// Does nothing after its first success. The library is never unloaded.
void loadLibrary(const std::string& path);

// Loads the library if need be, and throws if it lacks the symbol.
void* findSymbol(const std::string& path, const char* name);

template <class Function>
void findFunction(const std::string& path, const char* name, Function& function) {
  function = reinterpret_cast<Function>(findSymbol(path, name));
}

// Owns one of DuckDB's objects.
template <class Object, void (*&kDestroy)(Object*)>
class Owned {
 public:
  Owned() = default;
  explicit Owned(Object object) : object_(object) {}
  Owned(Owned&& other) noexcept : object_(other.object_) { other.object_ = {}; }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Owned() { kDestroy(&object_); }

  Object get() const { return object_; }
  // For the function that fills it in.
  Object* address() { return &object_; }

 private:
  Object object_{};
};

using OwnedType = Owned<Type, destroy_logical_type>;
using OwnedChunk = Owned<Chunk, destroy_data_chunk>;
using OwnedConnection = Owned<Connection, disconnect>;
using OwnedResult = Owned<Result, destroy_result>;

// Copies a string that DuckDB allocated, and frees it.
std::string takeString(const char* text);

}  // namespace blockfit::duck
