// Blocks to and from the form that TypeScript holds (bindings/frame/block.ts).
#include <algorithm>

#include "block/column.h"

namespace blockfit {
namespace {

Value toValue(const Column& column, const ColumnPtr& owner) {
  const auto shared = [&owner](const Buffer& buffer, Element element) {
    return Value(Value::Array{element, {owner, &buffer}});
  };
  Value::Members members{{"length", column.length}};
  if (column.hasMissing()) members.emplace_back("validity", shared(column.validity, Element::kUint8));
  if (!column.offsets.empty()) members.emplace_back("offsets", shared(column.offsets, Element::kInt32));
  if (column.kind == Kind::kFactor) members.emplace_back("levels", column.dictionary->toValue());
  if (column.kind == Kind::kStruct || holdsItems(column.kind)) {
    Value::List children;
    for (const Column& child : column.children) children.push_back(toValue(child, owner));
    members.emplace_back("children", std::move(children));
  } else {
    members.emplace_back("values", shared(column.values, elementOf(column.kind)));
  }
  return Value::object(std::move(members));
}

void parseValidity(const Value& value, Column& column) {
  if (value.isNull() || column.length == 0) return;
  const auto bits = value.span<uint8_t>();
  const size_t size = (column.length + 7) / 8;
  require(bits.size() >= size, "a validity bit for each row");
  column.validity = Buffer(bits.data(), size);
  if (column.length % 8 != 0) column.validity.data()[size - 1] |= static_cast<uint8_t>(0xFF << (column.length % 8));
  const size_t width = widthOf(column.kind);
  for (size_t row = 0; width != 0 && row < column.length; ++row) {
    if (!column.isValid(row)) std::memset(column.values.data() + row * width, 0, width);
  }
}

Column parseColumn(const Value& value, const Field& field) {
  Column column(field.kind);
  column.length = value["length"].count();
  if (field.kind == Kind::kStruct || holdsItems(field.kind)) {
    const Value::List& children = value["children"].list();
    require(children.size() == field.children.size(), "a child column for each child field");
    for (size_t child = 0; child < children.size(); ++child) {
      column.children.push_back(parseColumn(children[child], field.children[child]));
      require(holdsItems(field.kind) || column.children.back().length == column.length, "struct fields of one length");
    }
  } else {
    const Value::Array& values = value["values"].typedArray();
    require(values.element == elementOf(field.kind), "values of the column's type");
    require(holdsBytes(field.kind) || values.bytes->size() == column.length * widthOf(field.kind),
            "a value for each row");
    column.values = *values.bytes;
    column.values.reserve(0);
  }
  if (holdsBytes(field.kind) || holdsItems(field.kind)) {
    const auto offsets = value["offsets"].span<int32_t>();
    const size_t end = holdsBytes(field.kind) ? column.values.size() : column.children[0].length;
    require(offsets.size() == column.length + 1 && offsets.front() == 0 && std::ranges::is_sorted(offsets) &&
                static_cast<size_t>(offsets.back()) == end,
            "offsets that ascend from 0 to the end of the data");
    column.offsets = *value["offsets"].typedArray().bytes;
  }
  parseValidity(value["validity"], column);
  if (field.kind == Kind::kBoolean) {
    require(std::ranges::all_of(column.values.span<uint8_t>(), [](uint8_t flag) { return flag <= 1; }),
            "booleans of 0 or 1");
  } else if (field.kind == Kind::kFactor) {
    column.dictionary = std::make_shared<const Dictionary>(value["levels"]);
    for (size_t row = 0; row < column.length; ++row) {
      require(column.data<uint32_t>()[row] < column.dictionary->size() || !column.isValid(row),
              "a level for each code");
    }
  }
  return column;
}

}  // namespace

Value toValue(const Block& block) {
  Value::List columns;
  for (const ColumnPtr& column : block.columns) columns.push_back(toValue(*column, column));
  return Value::object({{"rows", block.rows}, {"columns", std::move(columns)}});
}

Block parseBlock(const Value& value, const Schema& schema) {
  Block block{value["rows"].count()};
  const Value::List& columns = value["columns"].list();
  require(columns.size() == schema.size(), "a column for each field");
  for (size_t index = 0; index < schema.size(); ++index) {
    block.add(parseColumn(columns[index], schema[index]));
    require(block[index].length == block.rows, "columns of one length");
  }
  return block;
}

}  // namespace blockfit
