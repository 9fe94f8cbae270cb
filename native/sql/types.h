#pragma once

// Our column types and DuckDB's. bindings/duckdb/types.ts says the same in SQL.
#include "block/schema.h"
#include "sql/api.h"

namespace blockfit {

duck::OwnedType toDuckType(const Field& field);

// Whether vectors of `type` have the layout that the field calls for. Struct fields match by position.
bool hasLayoutOf(duck::Type type, const Field& field);

// As TypeScript's DataType. A type that we lack gives the nearest that it can be cast to.
Value describeDuckType(duck::Type type);

// Bytes for each value in DuckDB, which keeps a decimal in the narrowest integer that holds it.
size_t duckWidthOf(const Field& field);

}  // namespace blockfit
