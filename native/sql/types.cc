#include "sql/types.h"

#include <array>

namespace blockfit {
namespace {

using duck::OwnedType;
using duck::TypeId;

TypeId typeIdOf(Kind kind) {
  // In the order of Kind.
  constexpr std::array kIds{TypeId::kBoolean, TypeId::kTinyint,   TypeId::kSmallint, TypeId::kInteger,
                            TypeId::kBigint,  TypeId::kFloat,     TypeId::kDouble,   TypeId::kDecimal,
                            TypeId::kDate,    TypeId::kTimestamp, TypeId::kVarchar,  TypeId::kVarchar,
                            TypeId::kBlob,    TypeId::kList,      TypeId::kMap,      TypeId::kStruct};
  return kIds[static_cast<size_t>(kind)];
}

OwnedType toStructType(const Schema& fields) {
  if (fields.empty()) return toStructType({{"empty", Kind::kBoolean}});
  std::vector<OwnedType> owners;
  std::vector<duck::Type> types;
  std::vector<const char*> names;
  for (const Field& field : fields) {
    types.push_back(owners.emplace_back(toDuckType(field)).get());
    names.push_back(field.name.c_str());
  }
  return OwnedType(duck::create_struct_type(types.data(), names.data(), types.size()));
}

bool ownedHasLayoutOf(duck::Type type, const Field& field) { return hasLayoutOf(OwnedType(type).get(), field); }
Value describeOwned(duck::Type type) { return describeDuckType(OwnedType(type).get()); }

Value decimalType(int precision, int scale) {
  return Value::object({{"kind", "decimal"}, {"precision", precision}, {"scale", scale}});
}

Value describeStruct(duck::Type type) {
  Value::List fields;
  for (duck::Index index = 0; index < duck::struct_type_child_count(type); ++index) {
    fields.push_back(Value::object({{"name", duck::takeString(duck::struct_type_child_name(type, index))},
                                    {"type", describeOwned(duck::struct_type_child_type(type, index))}}));
  }
  return Value::object({{"kind", "struct"}, {"fields", std::move(fields)}});
}

const char* simpleKindOf(TypeId id) {
  switch (id) {
    case TypeId::kBoolean:
      return "boolean";
    case TypeId::kTinyint:
      return "int8";
    case TypeId::kSmallint:
    case TypeId::kUnsignedTinyint:
      return "int16";
    case TypeId::kInteger:
    case TypeId::kUnsignedSmallint:
      return "int32";
    case TypeId::kBigint:
    case TypeId::kUnsignedInteger:
      return "int64";
    case TypeId::kFloat:
      return "float32";
    case TypeId::kDouble:
      return "float64";
    case TypeId::kDate:
      return "date";
    case TypeId::kTimestamp:
    case TypeId::kTimestampSeconds:
    case TypeId::kTimestampMillis:
    case TypeId::kTimestampNanos:
      return "timestamp";
    case TypeId::kBlob:
      return "binary";
    case TypeId::kNull:
      return "null";
    default:
      return "string";
  }
}

}  // namespace

OwnedType toDuckType(const Field& field) {
  switch (field.kind) {
    case Kind::kDecimal:
      require(field.precision >= 1 && field.precision <= 38 && field.scale <= field.precision, "a valid decimal type");
      return OwnedType(
          duck::create_decimal_type(static_cast<uint8_t>(field.precision), static_cast<uint8_t>(field.scale)));
    case Kind::kList:
      return OwnedType(duck::create_list_type(toDuckType(field.children[0]).get()));
    case Kind::kMap: {
      const Schema& entry = field.children[0].children;
      return OwnedType(duck::create_map_type(toDuckType(entry[0]).get(), toDuckType(entry[1]).get()));
    }
    case Kind::kStruct:
      return toStructType(field.children);
    default:
      return OwnedType(duck::create_logical_type(typeIdOf(field.kind)));
  }
}

bool hasLayoutOf(duck::Type type, const Field& field) {
  const TypeId id = duck::get_type_id(type);
  if (id != typeIdOf(field.kind)) return id == TypeId::kNull && field.kind == Kind::kInt32;
  switch (field.kind) {
    case Kind::kDecimal:
      return duck::decimal_width(type) == field.precision && duck::decimal_scale(type) == field.scale;
    case Kind::kList:
      return ownedHasLayoutOf(duck::list_type_child_type(type), field.children[0]);
    case Kind::kMap:
      return ownedHasLayoutOf(duck::map_type_key_type(type), field.children[0].children[0]) &&
             ownedHasLayoutOf(duck::map_type_value_type(type), field.children[0].children[1]);
    case Kind::kStruct:
      if (!field.children.empty() && duck::struct_type_child_count(type) != field.children.size()) return false;
      for (size_t index = 0; index < field.children.size(); ++index) {
        if (!ownedHasLayoutOf(duck::struct_type_child_type(type, index), field.children[index])) return false;
      }
      return true;
    default:
      return true;
  }
}

Value describeDuckType(duck::Type type) {
  switch (const TypeId id = duck::get_type_id(type)) {
    case TypeId::kDecimal:
      return decimalType(duck::decimal_width(type), duck::decimal_scale(type));
    case TypeId::kUnsignedBigint:
      return decimalType(20, 0);
    case TypeId::kHugeint:
      return decimalType(38, 0);
    case TypeId::kList:
      return Value::object({{"kind", "list"}, {"element", describeOwned(duck::list_type_child_type(type))}});
    case TypeId::kMap:
      return Value::object({{"kind", "map"},
                            {"key", describeOwned(duck::map_type_key_type(type))},
                            {"value", describeOwned(duck::map_type_value_type(type))}});
    case TypeId::kStruct:
      return describeStruct(type);
    case TypeId::kTimestampWithZone:
      return Value::object({{"kind", "timestamp"}, {"zoned", true}});
    default:
      return Value::object({{"kind", simpleKindOf(id)}});
  }
}

size_t duckWidthOf(const Field& field) {
  if (field.kind != Kind::kDecimal || field.precision > 18) return widthOf(field.kind);
  if (field.precision > 9) return 8;
  return field.precision > 4 ? 4 : 2;
}

}  // namespace blockfit
