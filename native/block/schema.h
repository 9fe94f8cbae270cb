#pragma once

#include <memory>
#include <string>
#include <vector>

#include "block/dictionary.h"
#include "block/value.h"

namespace blockfit {

// The kinds of bindings/frame/data-type.ts, which also gives each one's buffers. A vector is a struct here.
enum class Kind : uint8_t {
  kBoolean,
  kInt8,
  kInt16,
  kInt32,
  kInt64,
  kFloat32,
  kFloat64,
  kDecimal,
  kDate,
  kTimestamp,
  kFactor,
  kString,
  kBinary,
  kList,
  kMap,
  kStruct,
};

Kind kindNamed(std::string_view name);
std::string_view nameOf(Kind kind);
// Bytes for each row in `values`; 0 for strings, binaries and nested kinds.
size_t widthOf(Kind kind);
// The typed array that holds `values` in JavaScript.
Element elementOf(Kind kind);
inline bool holdsBytes(Kind kind) { return kind == Kind::kString || kind == Kind::kBinary; }
inline bool holdsItems(Kind kind) { return kind == Kind::kList || kind == Kind::kMap; }

struct Field {
  std::string name;
  Kind kind = Kind::kFloat64;
  int precision = 0;
  int scale = 0;
  // A factor's levels as known before reading. Never null for a factor; the data may add more.
  std::shared_ptr<const Dictionary> levels;
  // A list's element, a map's one struct of key and value, or a struct's fields.
  std::vector<Field> children;
};

using Schema = std::vector<Field>;

// From TypeScript's Field and Field[].
Field parseField(const Value& field);
Schema parseSchema(const Value& fields);

}  // namespace blockfit
