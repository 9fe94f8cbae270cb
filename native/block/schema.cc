#include "block/schema.h"

#include <array>

namespace blockfit {
namespace {

struct KindFacts {
  std::string_view name;
  size_t width;
  Element element;
};

constexpr std::array<KindFacts, 16> kKinds{{
    {"boolean", 1, Element::kUint8},
    {"int8", 1, Element::kInt8},
    {"int16", 2, Element::kInt16},
    {"int32", 4, Element::kInt32},
    {"int64", 8, Element::kInt64},
    {"float32", 4, Element::kFloat32},
    {"float64", 8, Element::kFloat64},
    {"decimal", 16, Element::kInt64},
    {"date", 4, Element::kInt32},
    {"timestamp", 8, Element::kInt64},
    {"factor", 4, Element::kInt32},
    {"string", 0, Element::kUint8},
    {"binary", 0, Element::kUint8},
    {"list", 0, Element::kUint8},
    {"map", 0, Element::kUint8},
    {"struct", 0, Element::kUint8},
}};

Field nested(std::string name, Kind kind, std::vector<Field> children) {
  return {.name = std::move(name), .kind = kind, .children = std::move(children)};
}

Field parseType(std::string name, const Value& type) {
  if (type["kind"].string() == "vector") {
    return nested(std::move(name), Kind::kStruct,
                  {{"type", Kind::kInt8},
                   {"size", Kind::kInt32},
                   nested("indices", Kind::kList, {{"element", Kind::kInt32}}),
                   nested("values", Kind::kList, {{"element", Kind::kFloat64}})});
  }
  Field field{std::move(name), kindNamed(type["kind"].string())};
  if (field.kind == Kind::kFactor) {
    field.levels = std::make_shared<const Dictionary>(type["levels"]);
  } else if (field.kind == Kind::kDecimal) {
    field.precision = static_cast<int>(type["precision"].count());
    field.scale = static_cast<int>(type["scale"].count());
  } else if (field.kind == Kind::kList) {
    field.children = {parseType("element", type["element"])};
  } else if (field.kind == Kind::kMap) {
    field.children = {
        nested("entry", Kind::kStruct, {parseType("key", type["key"]), parseType("value", type["value"])})};
  } else if (field.kind == Kind::kStruct) {
    field.children = parseSchema(type["fields"]);
  }
  return field;
}

}  // namespace

Kind kindNamed(std::string_view name) {
  if (name == "null") return Kind::kInt32;
  for (size_t index = 0; index < kKinds.size(); ++index) {
    if (kKinds[index].name == name) return static_cast<Kind>(index);
  }
  throwInternal(concat("a known column type, not ", quote(name)));
}

std::string_view nameOf(Kind kind) { return kKinds[static_cast<size_t>(kind)].name; }
size_t widthOf(Kind kind) { return kKinds[static_cast<size_t>(kind)].width; }
Element elementOf(Kind kind) { return kKinds[static_cast<size_t>(kind)].element; }

Field parseField(const Value& field) { return parseType(field["name"].string(), field["type"]); }

Schema parseSchema(const Value& fields) {
  Schema schema;
  for (const Value& field : fields.list()) schema.push_back(parseField(field));
  return schema;
}

}  // namespace blockfit
